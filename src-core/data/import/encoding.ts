import { UserError } from '../../contract/errors.ts'
import { quoted } from '../column.ts'
import { byteText } from './bytes.ts'
import { ENCODINGS } from './options.ts'
import type { ImportNote } from './types.ts'

const WESTERN = 'windows-1252'
/** What chardet may name for scripts other than Latin, and the Windows code page that people save them in. */
const OTHER_SCRIPTS: Readonly<Record<string, string>> = {
  'windows-1251': 'windows-1251',
  'KOI8-R': 'koi8-r',
  'windows-1253': 'windows-1253',
  'ISO-8859-7': 'windows-1253',
  'windows-1255': 'windows-1255',
  'ISO-8859-8': 'windows-1255',
  'windows-1256': 'windows-1256',
  Shift_JIS: 'shift_jis',
  'EUC-JP': 'euc-jp',
  GB18030: 'gb18030',
  Big5: 'big5',
  'EUC-KR': 'euc-kr',
}
const WORDS_JUDGED = 2000
const SEQUENCE_OR_BYTE = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[\x80-\xff]/g

export function decoderFor(encoding: string): InstanceType<typeof TextDecoder> {
  try {
    return new TextDecoder(encoding)
  } catch {
    throw new UserError(`The encoding "${encoding}" is not known.`, `Use one of: ${Object.keys(ENCODINGS).join(', ')}.`)
  }
}

/** Whether the bytes are mainly UTF-8; a few stray ones, or a character cut at the end, do not count against it. */
export function isUtf8(bytes: Uint8Array): boolean {
  const foreign = new TextDecoder().decode(bytes, { stream: true }).replace(/[\0-\x7f]+/g, '')
  return 2 * foreign.replaceAll('\ufffd', '').length >= foreign.length
}

/** The words that hold bytes beyond ASCII: all that a code page can be told from. */
export function foreignWords(bytes: Uint8Array): Uint8Array[] {
  const words: Uint8Array[] = []
  for (let start = 0, end: number; start < bytes.length && words.length < WORDS_JUDGED; start = end + 1) {
    let foreign = false
    for (end = start; end < bytes.length && bytes[end] >= 0x40; end++) foreign ||= bytes[end] >= 0x80
    if (foreign) words.push(bytes.subarray(start, Math.min(end, start + 100)))
  }
  return words
}

/** Latin code pages cannot be told apart from a few accents, so only other scripts are left to chardet. */
export async function guessCodePage(words: readonly Uint8Array[]): Promise<string> {
  const text = Uint8Array.from(words.flatMap((word) => [...word, 0x20]))
  const foreign = text.filter((byte) => byte >= 0x80).length
  if (foreign < 8 || foreign < 0.6 * (text.length - words.length)) return WESTERN
  const { analyse } = await import('chardet')
  const match = analyse(text).find(({ name }) => Object.hasOwn(OTHER_SCRIPTS, name))
  return match ? OTHER_SCRIPTS[match.name] : WESTERN
}

/** Shows one word as each code page reads it, since the user can tell at a glance which is right. */
export function codePageQuestion(word: Uint8Array, encoding: string): ImportNote {
  const readings = new Map([[decoderFor(encoding).decode(word), encoding]])
  for (const other of Object.keys(ENCODINGS).filter((name) => !name.startsWith('utf'))) {
    const text = decoderFor(other).decode(word)
    if (!readings.has(text) && !text.includes('\ufffd')) readings.set(text, other)
  }
  const [shown] = readings.keys()
  return {
    message:
      `The file does not say how its text is encoded. It was read as ${ENCODINGS[encoding] ?? encoding}, ` +
      `which gives ${quoted(shown)}. If that is wrong, choose another encoding (--encoding).`,
    choices: [...readings].map(([text, name]) => ({
      label: `${quoted(text)} (${ENCODINGS[name] ?? name})`,
      options: { encoding: name },
    })),
  }
}

/** Decodes a file's names and cells. Unless told an encoding, it takes UTF-8, and Western where that fails. */
export class CellDecoder {
  private readonly given: InstanceType<typeof TextDecoder> | undefined
  private readonly utf8 = new TextDecoder('utf-8', { fatal: true })
  private readonly western = new TextDecoder(WESTERN)
  private guessedWord: Uint8Array | undefined

  constructor(encoding?: string) {
    const decoder = encoding === undefined ? undefined : decoderFor(encoding)
    this.given = decoder?.encoding === 'utf-8' ? undefined : decoder
  }

  /** Without the spaces around it, and with accents composed, so that equal-looking texts are equal. */
  decode(bytes: Uint8Array): string {
    const text = this.decodeExactly(bytes)
    return (/[\u0300-\uffff]/.test(text) ? text.normalize().replace(/[\u200b\ufeff]/g, '') : text).trim()
  }

  private decodeExactly(bytes: Uint8Array): string {
    if (this.given) return this.given.decode(bytes)
    try {
      return this.utf8.decode(bytes)
    } catch {
      // Fixed-width fields may cut the last character of UTF-8 text in two.
      const start = new TextDecoder().decode(bytes, { stream: true })
      if (!start.includes('\ufffd') && /[^\0-\x7f]/.test(start)) return start
      this.guessedWord ??= foreignWords(bytes)[0].slice()
      return isUtf8(bytes) ? this.decodeMixed(bytes) : this.western.decode(bytes)
    }
  }

  /** UTF-8 with a stray Western byte, which must not garble the characters around it. */
  private decodeMixed(bytes: Uint8Array): string {
    return byteText(bytes).replace(SEQUENCE_OR_BYTE, (found: string, at: number) =>
      (found.length > 1 ? new TextDecoder() : this.western).decode(bytes.subarray(at, at + found.length)),
    )
  }

  notes(): ImportNote[] {
    return this.guessedWord ? [codePageQuestion(this.guessedWord, WESTERN)] : []
  }
}
