// What an estimator must supply. Analyses, the verdict and the simulations know nothing else of it.
import type { Message } from '../contract/message.ts'
import type { Options, ValuesOf } from '../contract/option.ts'
import type { CoreAnalysisResult } from '../contract/results/analysis.ts'
import type { CoreDiagnostics } from '../contract/results/diagnostics.ts'
import type { CoreMarginalEffect } from '../contract/results/models.ts'
import type { CoreSimulationResult } from '../contract/results/simulation.ts'
import type { FindingId, ModelSpec } from '../contract/spec.ts'
import type { DesignFacts } from '../diagnostics/facts.ts'
import type { Choice } from '../diagnostics/grades.ts'
import type { UnevenResiduals } from '../diagnostics/residual-spread.ts'
import type { Estimate } from '../inference/estimate.ts'
import type { Method } from '../inference/method.ts'
import type { ErrorLaw } from '../linear/error-laws.ts'
import type { Categories } from '../model/categories.ts'
import type { Problem } from '../model/problem.ts'
import type { Sample } from '../model/sample.ts'
import type { Random } from '../numerics/random.ts'
import type { Breakdown } from './breakdown.ts'
import type { BreakdownRequest } from './effect-options.ts'
import type { EstimatorInfo } from './info.ts'

/** Each restriction is a sum of multiples of the coefficients of the sample's regressors. */
export type Restrictions = (readonly [regressor: number, multiplier: number])[][]

export interface Estimator<Declared extends Options = Options, Checked = unknown, Treated = unknown> {
  readonly info: EstimatorInfo<Declared>
  /** The findings of the review that cannot harm it. */
  readonly immuneTo?: readonly FindingId[]
  /** Does all the work that depends neither on the null nor on the tests. Bad input throws a UserError. */
  fit(problem: Problem, spec: ModelSpec & ValuesOf<Declared>): Model<Checked>
  /** The test to recommend and its grade, from the design alone. */
  choose(facts: DesignFacts): Choice
  /** The method of that choice, where it is cheaper to find alone. Simulations ask for it in every replication. */
  chooseMethod?(facts: DesignFacts): string
  explain(facts: DesignFacts, clusters: Categories): Message[]
  /** The tests to run when the user names none; placebo laws give no facts. Absent: those that say they suit. */
  usualTests?(facts?: DesignFacts, simulated?: boolean): string[]
  /** On any thread: the samples of a design check, from the `source` of an `Imitation`. */
  imitate(source: Checked): Replication
  /** Absent where placebo laws make no sense. */
  readonly placebo?: {
    /** The problem tests nothing; `spec.time` is settled. */
    prepare(problem: Problem, spec: ModelSpec & ValuesOf<Declared>, methods: readonly Method[]): PlaceboBase<Treated>
    /** On any thread: the real outcome, with each cluster treated from the given period on; -1 is never. */
    treat(source: Treated): (starts: Int32Array) => Replication
  }
}

type Summarised = 'n' | 'clusters' | 'k' | 'kRule' | 'clusterings' | 'coefficients' | 'collinear' | 'warnings'

export interface Model<Checked = unknown> {
  /** Those of the problem's `asked` that are identified. */
  readonly tested: readonly number[]
  /** The rows that it used, where the estimator drops some or adds fixed effects: see `withoutRows`. */
  readonly sample?: Sample
  /** What the review looks at, where it is not the tested regressors that the study assigned. */
  readonly reviewed?: Problem
  /** The model's part of the result. It may add fields of its own. */
  summary(alpha: number): Pick<CoreAnalysisResult, Summarised> & Partial<CoreAnalysisResult>
  /** Asking again for the same restrictions should reuse the work. */
  examine(restrictions: Restrictions): Examined<Checked>
  /** For an estimator that declares EFFECT_OPTIONS. */
  breakDown?(request: BreakdownRequest): Breakdown
}

/** An estimate with the facts of its design: all that a simulation needs of one sample. */
export interface Assessed {
  readonly estimate: Estimate
  facts(): DesignFacts
}

export interface Examined<Checked = unknown> extends Assessed {
  /** `testOptions` are the values of the options that tests declare. With `brief`, slow figures may be left out. */
  diagnostics(perCluster: boolean, testOptions: object, brief?: boolean): CoreDiagnostics
  /** Of an estimator whose coefficients are not in the units of the outcome. */
  marginalEffect?(): CoreMarginalEffect | undefined
  unevenResiduals(): UnevenResiduals | undefined
  /** Undefined when the model fits exactly, so that there are no errors to imitate. */
  imitation(request: ImitationRequest): Imitation<Checked> | undefined
}

export interface ImitationRequest {
  readonly methods: readonly Method[]
  /** The user's values in place of the estimated ones. */
  readonly rhoE?: number
  readonly serial?: number
}

/** How to draw outcomes on the user's design in which every tested value is zero. */
export interface Imitation<Checked = unknown> {
  /** Plain data that can go to another thread. */
  readonly source: Checked
  readonly errors: CoreSimulationResult['errors']
  /** How the outcomes are drawn, where that is not by adding normal errors. */
  readonly drawn?: Message
  readonly notes: Message[]
  /** The kinds of error that differ on this design; the first is a design check's. */
  readonly laws: readonly ErrorLaw[]
  /** Roughly the multiplications in one replication with one bootstrap. */
  readonly cost: number
}

export interface PlaceboBase<Treated = unknown> {
  /** Plain data that can go to another thread. */
  readonly source: Treated
  readonly unevenResiduals?: UnevenResiduals
}

/** One simulated data set. Its design is settled; the outcome is drawn on whichever rows a method needs. */
export interface Replication {
  /** Undefined when the effect is not identified. */
  draw(errors: Random, law?: ErrorLaw): Assessed | undefined
  /** The same design with every data row, for methods that treat rows singly. Absent when `draw` already has them. */
  drawOnRows?(errors: Random, law?: ErrorLaw): Assessed | undefined
  /** Whether `draw` keeps each cell's sum of squares, which is all that some of those methods read. */
  readonly keepsCellSquares?: boolean
}
