import type { Tail, WildWeights } from './spec.ts'

/** Disjoint intervals in ascending order; `null` is an infinite end. */
export type ConfidenceSet = [low: number | null, high: number | null][]

export interface Histogram {
  /** Lower edge of the first bin. */
  readonly start: number
  readonly width: number
  readonly counts: number[]
  /** Draws beyond the bins. */
  readonly outside: number
}

export interface TestValues {
  readonly label: string
  /** Only where the method has an estimate of its own (FGLS, Donald-Lang, Andrews). */
  readonly estimate?: number
  readonly se?: number
  /** t, or F for a joint test, or the estimate less the null for tests that do not studentize. */
  readonly statistic?: number
  readonly df?: number
  /** Numerator degrees of freedom of a joint test. */
  readonly restrictions?: number
  readonly p: number
  /** The p-value with ties left out. */
  readonly pLower?: number
  /** Simulation error of `p`; absent under full enumeration. */
  readonly pSe?: number
  readonly ci?: ConfidenceSet
  readonly draws?: number
  /** True when the draws are all possible cases, so that `p * draws` is a whole number and exact. */
  readonly enumerated?: boolean
  readonly weights?: Exclude<WildWeights, 'auto'>
  /** The draws of the statistic. */
  readonly histogram?: Histogram
  /** The p-value against the null value. */
  readonly curve?: [nullValue: number, p: number][]
  /** Ferman-Pinto only: what the correction sees, for the largest cohort. */
  readonly groups?: GroupContrast[]
  readonly notes?: string[]
}

export interface GroupContrast {
  readonly id: ClusterId
  /** Rows, or the sum of the cell sizes. */
  readonly size: number
  readonly w: number
  /** Fitted standard deviation of `w`. */
  readonly sd: number
  readonly treated: boolean
}

export type TestResult = TestValues | { readonly label: string; readonly unavailable: string }

export type ClusterId = number | string

export interface ClusterDiagnostics {
  readonly id: ClusterId
  /** The value label of a numeric id. */
  readonly label?: string
  readonly size: number
  readonly treated?: boolean
  readonly leverage?: number
  readonly partialLeverage?: number
  readonly estimateWithout?: number
}

export interface TreatmentTiming {
  /** Period names, ascending; empty with no time variable. */
  readonly periods: string[]
  readonly kind: 'cluster-level' | 'common-start' | 'staggered' | 'reversing' | 'within-cluster'
  readonly neverTreated: number
  readonly alwaysTreated: number
  readonly reversals: number
  readonly emptyCells: number
  /** One sentence for the user. */
  readonly summary: string
  /** One per cluster, in the order of `clusters`, a character a period: 0, 1, m (mixed) or . (no rows). Absent for huge panels. */
  readonly paths?: string[]
  /** Weighted mean outcome by period, for ever-treated and never-treated clusters. */
  readonly means?: { readonly treated: (number | null)[]; readonly control: (number | null)[] }
}

export interface Diagnostics {
  readonly rho?: number
  readonly gStar?: {
    readonly rho0: number
    readonly rho1?: number
    readonly rhoHat?: number
    /** At the spec's `rho`. */
    readonly chosen?: number
    readonly curve: [rho: number, gStar: number][]
  }
  readonly treatedClusters?: number
  readonly treatment?: TreatmentTiming
  /** Ids ascending. */
  readonly clusters: ClusterDiagnostics[]
}

export type Grade = 'reliable' | 'caution' | 'unreliable'

export interface Verdict {
  readonly method: string
  readonly label: string
  readonly grade: Grade
  readonly reasons: string[]
  /** What the grade takes for granted. */
  readonly assumes: string
}

export interface Coefficient {
  readonly name: string
  readonly estimate: number
  /** CV1 with its t test; absent where the variance is not positive. */
  readonly se?: number
  readonly statistic?: number
  readonly p?: number
  readonly ci?: ConfidenceSet
}

/** One hypothesis, tested by every method. */
export interface Inference {
  /** The tested coefficient, the combination written out, or the jointly tested names. */
  readonly param: string
  /** Absent for a joint test. */
  readonly estimate?: number
  readonly null: number | number[]
  readonly tests: Record<string, TestResult>
  readonly diagnostics: Diagnostics
  readonly verdict: Verdict
}

export interface SampleReport {
  /** Rows in the data. */
  readonly rows: number
  readonly dropped: { readonly cause: string; readonly rows: number }[]
  /** Rows alone in a level of a fixed effect. They stay in the sample. */
  readonly singletons: number
}

export interface AnalysisResult extends Inference {
  readonly n: number
  /** The smaller count under two-way clustering. */
  readonly clusters: number
  readonly k: number
  /** How k was counted, in words. */
  readonly kRule: string
  readonly formula: string
  readonly outcome: string
  readonly weights?: string
  readonly level: number
  readonly tail: Tail
  readonly seed: number
  /** `diagnostics.clusters` describes the first entry, which has the fewest clusters. */
  readonly clusterings: { readonly name: string; readonly count: number }[]
  readonly fixedEffects: { readonly name: string; readonly levels: number; readonly nested: boolean }[]
  readonly sample: SampleReport
  readonly coefficients: Coefficient[]
  /** Regressors dropped as collinear. */
  readonly collinear: string[]
  /** With `testing: 'each'`, one entry per coefficient; the top level then holds the joint test. */
  readonly each?: Inference[]
  /** With `aggregate`, the top level describes the cell means and this the rows. */
  readonly micro?: AnalysisResult
  readonly warnings: string[]
}

export interface MethodInfo {
  readonly id: string
  readonly label: string
  readonly family: 'analytic' | 'bootstrap' | 'few-treated'
  /** A sentence or two for someone who has never met the method. */
  readonly explanation: string
  /** Key into REFERENCES, and the place in that work. */
  readonly source: { readonly reference: string; readonly at?: string }
}

export interface Rate {
  readonly label: string
  /** Share of the replications that rejected, among those where the method applied. */
  readonly rate: number
  readonly se: number
  /** The rate with ties left out of the p-value, where that differs. */
  readonly rateLower?: number
  /** Replications where the method did not apply. */
  readonly skipped?: number
}

export type RateResult = Rate | { readonly label: string; readonly unavailable: string }

export interface SimulationRun {
  readonly treated?: number
  readonly reps: number
  readonly enumerated?: boolean
  readonly rates: Record<string, RateResult>
  /** Where the design changes between replications, the most frequent verdict. */
  readonly verdict: Verdict
  /** Rejection against the mean size of the treated clusters, in up to ten bins, where that varies. */
  readonly bySize?: { readonly size: number; readonly reps: number; readonly rates: Record<string, RateResult> }[]
}

export interface SimulationResult {
  readonly kind: 'check' | 'placebo' | 'lab'
  /** Nominal size of the tests. */
  readonly alpha: number
  /** The effect added to the outcome; zero measures size. */
  readonly effect: number
  readonly seed: number
  readonly runs: SimulationRun[]
  /** Design check: the error process that was drawn. */
  readonly errors?: { readonly rhoE: number; readonly serial?: number; readonly sd: number }
  /** Design check: power, and the smallest effect that each method detects 80% of the time. */
  readonly power?: {
    readonly points: { readonly effect: number; readonly rates: Record<string, RateResult> }[]
    readonly detectable: Record<string, number | null>
  }
  readonly notes: string[]
}

export interface ExperimentInfo {
  readonly id: string
  readonly paper: string
  /** "Table 1", "Figure A.7". */
  readonly exhibit: string
  readonly title: string
  readonly defaultReps: number
  /** What the paper shows, and where a correct program differs from it. */
  readonly notes: string[]
}

export interface ExperimentPoint {
  readonly x: number
  readonly y: number
  readonly se?: number
  /** The figure that the paper prints. */
  readonly printed?: number
}

export interface ExperimentPanel {
  readonly title: string
  readonly xLabel: string
  readonly yLabel: string
  readonly style: 'lines' | 'bars' | 'density'
  /** A level to mark, such as the nominal size. */
  readonly nominal?: number
  readonly series: { readonly label: string; readonly points: ExperimentPoint[] }[]
}

export interface ExperimentResult extends ExperimentInfo {
  readonly kind: 'experiment'
  readonly reps: number
  readonly seed: number
  readonly panels: ExperimentPanel[]
}

export interface Progress<Partial = never> {
  /** From 0 to 1. */
  readonly fraction: number
  readonly label: string
  /** The result so far, for charts that fill in. */
  readonly partial?: Partial
}
