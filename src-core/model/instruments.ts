import { UserError } from '../contract/errors.ts'
import { splitAt } from './syntax.ts'

export interface InstrumentTerms {
  readonly endogenous: string[]
  readonly instruments: string[]
}

/** The terms on each side of `x = z1 + z2`, as far as they are written. */
export function sidesOfInstrument(text: string): InstrumentTerms {
  const [left, ...right] = splitAt(text, '=')
  const termsOf = (side: string): string[] => splitAt(side, '+').filter(Boolean)
  return { endogenous: termsOf(left), instruments: termsOf(right.join('=')) }
}

export function parseInstrument(text: string): InstrumentTerms {
  const sides = splitAt(text, '=')
  if (sides.length === 2 && sides.every((side) => !splitAt(side, '+').includes(''))) return sidesOfInstrument(text)
  throw new UserError(
    `"${text}" does not say which regressors are instrumented, and by what.`,
    'Write it like x = z1 + z2, with a condition inside I(), as in x = I(z == 1).',
  )
}

export function formatInstrument({ endogenous, instruments }: InstrumentTerms): string {
  return `${endogenous.join(' + ')} = ${instruments.join(' + ')}`
}
