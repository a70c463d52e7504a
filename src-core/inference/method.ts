import type { Text } from '../contract/message.ts'
import type { MethodInfo } from '../contract/result.ts'
import type { CoreTestValues } from '../contract/results/tests.ts'
import type { Tail, WildWeights } from '../contract/spec.ts'
import type { Fit } from '../model/design.ts'
import type { Random } from '../numerics/random.ts'

/** Beyond this many standard errors, the end of an interval is infinite. */
export const FARTHEST = 1e9

export interface TestSettings {
  readonly alpha: number
  readonly tail: Tail
  readonly draws: number
  readonly wildWeights: WildWeights
  readonly rho?: number
  readonly gStarDf?: 'minus-one' | 'itself'
  /**
   * How much is wanted. A `p-value` has no interval or plots. A `decision` may also stop drawing once the test
   * cannot reject, so its p says only which side of alpha it is on.
   */
  readonly purpose: 'report' | 'p-value' | 'decision'
}

export interface KeptDraws {
  readonly statistic: Float64Array
  readonly estimate?: Float64Array
}

export interface TestRequest {
  readonly fit: Fit
  readonly nullValues: readonly number[]
  readonly settings: TestSettings
  /** This method's own stream. */
  readonly random: () => Random
  /** Where the fit's frame is compressed: the same fit on the data rows. */
  readonly fitOnRows?: () => Fit
  /** Where the fit's frame is compressed: the heteroskedasticity-robust sums over the data rows. */
  readonly rowSquares?: () => Float64Array
  /** Replaces the CV1 covariance of the directions: the repaired two-way matrix. */
  readonly repairedCovariance?: Float64Array
  readonly onDraws?: (draws: KeptDraws) => void
  readonly onProgress?: (fraction: number) => void
}

export type Answer = Omit<CoreTestValues, 'label'>
export interface Unavailable {
  readonly unavailable: Text
}
export type TestAnswer = Answer | Unavailable

/** One way to test a hypothesis. Analyses and all three simulations call the same `test`. */
export interface Method extends MethodInfo {
  /** What it needs beyond a compressed frame: each data row, or only each cell's sum of squares. */
  readonly needs?: 'rows' | 'cell-squares'
  test(request: TestRequest): TestAnswer
}

/** 1 - level without the rounding error that would decide a p-value equal to alpha. */
export function alphaOf(level: number): number {
  return Number((1 - level).toPrecision(10))
}

export function withNotes(outcome: TestAnswer, ...notes: (Text | false | undefined)[]): TestAnswer {
  const added = notes.filter((note) => note !== false && note !== undefined)
  return 'unavailable' in outcome || added.length === 0
    ? outcome
    : { ...outcome, notes: [...(outcome.notes ?? []), ...added] }
}
