import { type Message, message, type Text } from '../contract/message.ts'
import type { Options, ValuesOf } from '../contract/option.ts'
import type { MethodInfo } from '../contract/result.ts'
import type { CoreTestValues } from '../contract/results/tests.ts'
import type { Tail, WildWeights } from '../contract/spec.ts'
import type { DesignFacts } from '../diagnostics/facts.ts'
import type { Random } from '../numerics/random.ts'
import type { Capabilities, Capability, Estimate, Unavailable } from './estimate.ts'

export type { Unavailable }

/** Beyond this many standard errors, the end of an interval is infinite. */
export const FARTHEST = 1e9

export interface TestSettings {
  readonly alpha: number
  readonly tail: Tail
  readonly draws: number
  readonly wildWeights: WildWeights
  /** The values of the options that the tests declare. */
  readonly options: object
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
  readonly estimate: Estimate
  readonly nullValues: readonly number[]
  readonly settings: TestSettings
  /** This method's own stream. */
  readonly random: () => Random
  readonly onDraws?: (draws: KeptDraws) => void
  readonly onProgress?: (fraction: number) => void
}

export type Answer = Omit<CoreTestValues, 'label'>
export type TestAnswer = Answer | Unavailable

/** How reports name a test. */
export interface MethodWording {
  /** In running text. */
  readonly phrase: string
  readonly abbreviation?: string
  /** In a list, where the label's comma would confuse. */
  readonly short?: string
  /** The test is older than any source on clusters. */
  readonly uncited?: boolean
}

/** One way to test a hypothesis. Analyses and all simulations call the same `test`. */
export interface Method<Needs extends Capability = Capability, Declared extends Options = Options> extends MethodInfo {
  readonly wording: MethodWording
  readonly needs: readonly Needs[]
  readonly options?: Declared
  /** Whether it runs when the user names no tests. Absent: only when asked for, or recommended. */
  suits?(facts: DesignFacts): boolean
  /** It takes next to no time once the model is fitted, however large that is. */
  readonly immediate?: true
  /** What it takes for granted beyond independent clusters, to follow "and that". */
  readonly assumes?: Message
  /** What it reads beyond a compressed frame: each data row, or only each cell's sum of squares. */
  readonly reads?: 'rows' | 'cell-squares'
  test(from: Pick<Capabilities, Needs>, request: TestRequest, options: ValuesOf<Declared>): TestAnswer
}

export const always = (): boolean => true

export function isOffered({ needs }: Method, { offers }: Estimate): boolean {
  return needs.every((capability) => offers[capability] !== undefined)
}

const NOT_OFFERED: Unavailable = { unavailable: message`It is not defined for this estimator.` }

export function runTest(method: Method, request: TestRequest): TestAnswer {
  if (!isOffered(method, request.estimate)) return NOT_OFFERED
  return method.test(request.estimate.offers as Capabilities, request, request.settings.options as ValuesOf<Options>)
}

/** 1 - level without the rounding error that would decide a p-value equal to alpha. */
export function alphaOf(level: number): number {
  return Number((1 - level).toPrecision(10))
}

export function withNotes(answer: TestAnswer, ...notes: (Text | false | undefined)[]): TestAnswer {
  const added = notes.filter((note) => note !== false && note !== undefined)
  return 'unavailable' in answer || added.length === 0
    ? answer
    : { ...answer, notes: [...(answer.notes ?? []), ...added] }
}
