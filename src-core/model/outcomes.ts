import { UserError } from '../contract/errors.ts'
import { readCall } from './syntax.ts'

/** The terms of `c(y1, y2)`, or the one outcome that any other text is. */
export function outcomeTerms(text: string): string[] {
  try {
    const call = readCall(text.trim())
    return call?.name === 'c' && call.args.length > 0 ? call.args : [text]
  } catch (error) {
    // A bare name may hold a lone quote or bracket.
    if (error instanceof UserError) return [text]
    throw error
  }
}

export function formatOutcomes(terms: readonly string[]): string | undefined {
  return terms.length > 1 ? `c(${terms.join(', ')})` : terms.at(0)
}
