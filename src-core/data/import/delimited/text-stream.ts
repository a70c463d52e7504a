import { UserError } from '../../../contract/errors.ts'
import { byteText, CHUNK_BYTES, readBytes, truncatedFile, withRoom } from '../bytes.ts'
import { codePageQuestion, decoderFor, foreignWords, guessCodePage, isUtf8 } from '../encoding.ts'
import type { ByteSource, ImportNote } from '../types.ts'

/** A text file as UTF-8, whatever it was saved as. */
export interface TextStream {
  /** Fills the start of `target`, which has room for several characters; returns how much, or 0 at the end. */
  pull(target: Uint8Array): number
  /** The length of the whole stream, judged by what has been pulled. */
  expectedBytes(): number
}

export interface TextFile {
  readonly encoding: string
  readonly notes: readonly ImportNote[]
  /** A new stream from the start. */
  open(): TextStream
}

const BYTE_ORDER_MARKS = { '\xef\xbb\xbf': 'utf-8', '\xff\xfe': 'utf-16le', '\xfe\xff': 'utf-16be' }

/** UTF-16 without a mark shows in its digits and delimiters, whose other byte is zero. */
function unmarkedUtf16(start: Uint8Array): string | undefined {
  const zeros = [0, 0]
  for (let at = 0; at < start.length; at++) if (start[at] === 0) zeros[at & 1]++
  if (Math.max(...zeros) < start.length / 10 || Math.min(...zeros) > Math.max(...zeros) / 10) return undefined
  return zeros[1] > zeros[0] ? 'utf-16le' : 'utf-16be'
}

/** Text with a stray zero byte, or a run of them, is not binary: the scanner names the line. */
function isBinary(sample: Uint8Array): boolean {
  if (!sample.includes(0)) return false
  const isControl = (byte: number) => byte < 0x20 && (byte < 0x09 || byte > 0x0d)
  const controls = sample.filter((byte, at) => isControl(byte) && !(byte === 0 && sample[at - 1] === 0)).length
  return sample[0] === 0 || controls > 2 + sample.length / 50
}

function streamFrom(source: ByteSource, start: number, encoding: string): TextStream {
  let offset = start
  const pullBytes = (target: Uint8Array) => {
    const count = source.readInto(target, offset)
    offset += count
    return count
  }
  if (encoding === 'utf-8') return { expectedBytes: () => source.size, pull: pullBytes }
  const decoder = decoderFor(encoding)
  const encoder = new TextEncoder()
  let saved = new Uint8Array()
  let produced = 0
  return {
    expectedBytes: () => (produced / offset) * source.size,
    pull(target) {
      // A byte becomes at most three in UTF-8.
      const wanted = target.length >> 2
      saved = withRoom(saved, wanted)
      const count = pullBytes(saved.subarray(0, wanted))
      const text = decoder.decode(saved.subarray(0, count), { stream: offset < source.size && count > 0 })
      const { written } = encoder.encodeInto(text, target)
      produced += written
      return written
    },
  }
}

export async function openText(source: ByteSource, given: string | undefined): Promise<TextFile> {
  const sample = readBytes(source, 0, CHUNK_BYTES)
  const signature = byteText(sample.subarray(0, 4))
  const [mark = '', marked] = Object.entries(BYTE_ORDER_MARKS).find(([bytes]) => signature.startsWith(bytes)) ?? []
  let encoding = marked ?? (given ? decoderFor(given).encoding : unmarkedUtf16(sample.subarray(0, 4096)))
  const wide = encoding?.startsWith('utf-16')
  if (signature === '\xff\xfe\0\0' || (!wide && isBinary(sample))) {
    throw new UserError(
      'The file is not text in an encoding that Wildly reads, nor an Excel, Stata, SPSS, SAS transport or Parquet file.',
      'Save the data in one of those formats, or as CSV in UTF-8, and open that.',
    )
  }
  if (wide && source.size % 2 === 1) throw truncatedFile('text')
  const notes: ImportNote[] = []
  if (!encoding && !isUtf8(sample)) {
    const words = foreignWords(sample)
    encoding = await guessCodePage(words)
    notes.push(codePageQuestion(words[0], encoding))
  }
  const chosen = encoding ?? 'utf-8'
  return { encoding: chosen, notes, open: () => streamFrom(source, mark.length, chosen) }
}
