import type { Grade } from '../contract/result.ts'
import { shareError } from '../numerics/distributions.ts'

/** A test that would be recommended but for its time. */
export interface SlowerTest {
  readonly method: string
  readonly seconds: number
}

/** The test that an estimator's rules recommend. */
export interface Choice {
  readonly method: string
  readonly grade: Grade
  /** Other tests that a simulation may put in its place, in order of preference. */
  readonly alternatives: string[]
  readonly slower?: SlowerTest
}

/** Nothing earns a grade that was never measured, but a fault can still show a test to be unreliable. */
const GRADES: readonly Grade[] = ['reliable', 'caution', 'ungraded', 'unreliable']

/** What a grade promises of the share of true nulls rejected, as multiples of the level: 3.5-6.5% and 2-9% at 5%. */
export const BANDS = { reliable: { low: 0.7, high: 1.3 }, caution: { low: 0.4, high: 1.8 } } as const

export function worstOf(...grades: Grade[]): Grade {
  return GRADES.findLast((grade) => grades.includes(grade)) ?? 'reliable'
}

export type Standing = 'accurate' | 'near' | 'too-cautious' | 'too-liberal'

/** Where a simulated rate stands. It leaves a band only by more than `errors` of its simulation errors. */
export function standingOf(rate: number, reps: number, alpha: number, errors: number): Standing {
  const margin = errors * shareError(alpha, reps)
  const isWithin = ({ low, high }: { low: number; high: number }): boolean =>
    rate >= low * alpha - margin && rate <= high * alpha + margin
  if (isWithin(BANDS.reliable)) return 'accurate'
  if (isWithin(BANDS.caution)) return 'near'
  return rate < alpha ? 'too-cautious' : 'too-liberal'
}

/** A test that rejects too seldom loses power, but what it finds can be believed. */
export const GRADE_OF_STANDING: Record<Standing, Grade> = {
  accurate: 'reliable',
  near: 'caution',
  'too-cautious': 'caution',
  'too-liberal': 'unreliable',
}
