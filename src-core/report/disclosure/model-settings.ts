// Settings that hold several terms in one text.
import { formatInstrument, parseInstrument } from '../../model/instruments.ts'
import { formatOutcomes, outcomeTerms } from '../../model/outcomes.ts'
import { printTerm } from './terms.ts'
import type { Vocabulary } from './vocabulary.ts'

export function printOutcome(source: string, vocabulary: Vocabulary): string {
  const terms = vocabulary.hasColumn(source) ? [source] : outcomeTerms(source)
  return formatOutcomes(terms.map((term) => printTerm(term, vocabulary))) ?? ''
}

export function printInstrument(source: string, vocabulary: Vocabulary): string {
  const { endogenous, instruments } = parseInstrument(source)
  const print = (terms: string[]): string[] => terms.map((term) => printTerm(term, vocabulary))
  return formatInstrument({ endogenous: print(endogenous), instruments: print(instruments) })
}
