import { UserError } from '../contract/errors.ts'

const DEEPEST_NESTING = 50
const MOST_TERMS = 5000

export interface Piece {
  /** The separator in front of it; empty for the first. */
  readonly before: string
  readonly text: string
}

/** Splits at the separators that stand outside brackets and quotes. */
export function splitOutside(text: string, separators: string): Piece[] {
  const pieces: Piece[] = []
  let depth = 0
  let quote = ''
  let start = 0
  let before = ''
  for (let i = 0; i < text.length; i++) {
    const character = text[i]
    if (quote) quote = character === quote ? '' : quote
    else if ('`"\''.includes(character)) quote = character
    else if ('(['.includes(character)) depth++
    else if (')]'.includes(character)) depth--
    else if (depth === 0 && separators.includes(character)) {
      pieces.push({ before, text: text.slice(start, i).trim() })
      start = i + 1
      before = character
    }
    if (depth < 0 || depth > DEEPEST_NESTING) break
  }
  if (depth !== 0 || quote) {
    throw new UserError(
      `"${text.slice(0, 200)}" has an unmatched ${quote ? 'quote' : 'bracket'}, or brackets nested over ${DEEPEST_NESTING} deep.`,
      'Close each bracket and quote, and put odd column names in backticks.',
    )
  }
  return [...pieces, { before, text: text.slice(start).trim() }]
}

export function splitAt(text: string, separators: string): string[] {
  return splitOutside(text, separators).map((piece) => piece.text)
}

/** What stands between the round brackets, if one pair encloses the whole text: not so in `(a)#(b)`. */
export function insideBrackets(text: string): string | undefined {
  if (!/^\(.*\)$/s.test(text)) return undefined
  const inner = text.slice(1, -1)
  let depth = 0
  for (const character of inner.replace(/(["'`]).*?\1/gs, '')) {
    if (character === '(') depth++
    if (character === ')') depth--
    if (depth < 0) return undefined
  }
  return inner
}

/** The name and arguments, if the whole text is one call such as `i(year, treat)`. */
export function readCall(text: string): { name: string; args: string[] } | undefined {
  const [, name, rest] = /^([\w.]+)\s*(\(.*)$/s.exec(text) ?? []
  const inner = name ? insideBrackets(rest) : undefined
  return inner === undefined ? undefined : { name, args: splitAt(inner, ',').filter(Boolean) }
}

export function checkTermCount(count: number): void {
  if (count > MOST_TERMS) throw new UserError(`The model expands to over ${MOST_TERMS} terms.`, 'Cross fewer terms.')
}
