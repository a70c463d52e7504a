// What estimators give and tests take. A test names the capabilities that it needs, and runs on any estimate that
// offers them, so estimators and tests add up instead of multiplying.
import type { Message, Text } from '../contract/message.ts'
import type { GroupContrast } from '../contract/result.ts'
import type { ClusterShares } from '../diagnostics/effective-clusters.ts'
import type { Fit } from '../linear/design.ts'
import type { Categories } from '../model/categories.ts'
import type { RestrictedContrasts } from './few-treated/donor-draws.ts'
import type { RecordedSamples, ReducedForm } from './instruments/capabilities.ts'
import type { BatchVisitor } from './wild/linear-forms.ts'
import type { WeightPlan } from './wild/weights.ts'

export interface Unavailable {
  readonly unavailable: Text
}

/** The tested quantities of one hypothesis, as estimated. */
export interface Estimate {
  readonly values: readonly number[]
  /**
   * Capabilities speak of coordinates in which the estimator's algebra is well conditioned: value j is the sum over i
   * of `scales[j][i]` times coordinate i. Lower triangular; the identity for an estimator that has no better ones.
   */
  readonly scales: readonly Float64Array[]
  /** Under two-way clustering, the dimension with fewer clusters. */
  readonly clusters: Categories
  readonly twoWay: boolean
  /** The variance of a coordinate below which only rounding error is left. */
  varianceFloor(): number
  readonly offers: Partial<Capabilities>
}

/** One sum of squares in a cluster-robust variance: for each coordinate, a number for each cluster. */
export interface ClusterTerms {
  readonly multiplier: number
  readonly terms: readonly Float64Array[]
}

/** Under independent normal errors of variance one, a quadratic form's mean is tr(H) and its variance 2 tr(H^2). */
export interface Traces {
  readonly trace: number
  readonly traceOfSquare: number
}

export interface WildVariant {
  /** Whether the residuals come from the fit under the null. */
  readonly restricted: boolean
  /** Whether each cluster's residuals come from the fit without it. */
  readonly jackknifed?: boolean
  /** Whether t and t* use CV3 in place of CV1. */
  readonly cv3?: boolean
}

export interface DrawRun {
  readonly plan: WeightPlan
  readonly mayStopEarly: boolean
  /** Is given the moments of each batch of draws (see resampling/wald-draw.ts), and returns true to stop. */
  readonly visit: BatchVisitor
}

/** The samples of a wild bootstrap, as a function of the weights. */
export interface WildSamples {
  /** How many weights a draw has. */
  readonly groups: number
  /** The variance in the observed t, which the draws' variances imitate. */
  readonly variance: readonly ClusterTerms[]
  drawAt(nullValues: readonly number[], run: DrawRun): void
  /**
   * For one restriction: two series, the draws at the estimate and their change per unit of the observed t.
   * Absent where they are not linear in the null. `drawAt` then refits, and visits nothing if it cannot.
   */
  drawAlongNull?(coordinateSe: number, run: DrawRun): void
}

export type WildCapability = (variant: WildVariant) => WildSamples | Unavailable

/** Each group's contrast W under any null, which Ferman and Pinto resample. Arrays have one entry for each cohort. */
export interface DonorModel {
  /** Each group's weight in the estimate. */
  readonly contrasts: readonly { readonly shares: Float64Array }[]
  /** For each group, those that can stand in for it: they have a W for every contrast in which it has a share. */
  readonly pools: readonly (readonly number[])[]
  fitAt(nullValue: number): RestrictedContrasts[]
  /** Absent where the estimate serves only simulations. */
  readonly reported?: DonorReport
}

export interface DonorReport {
  /** A rough standard error, in which the confidence set is scanned. */
  readonly unit: number
  /** What the correction sees, to be plotted. */
  groups(fits: RestrictedContrasts[]): GroupContrast[]
  notes(fits: RestrictedContrasts[]): (Message | false | undefined)[]
}

/** The geometry of a least-squares fit, for the tests that are defined on nothing else. */
export interface LeastSquares {
  readonly fit: Fit
  /** Where the fit's frame is compressed: the same fit on the data rows. */
  readonly fitOnRows?: () => Fit
  /** Where the fit's frame is compressed: the heteroskedasticity-robust sums over the data rows. */
  readonly rowSquares?: () => Float64Array
}

/** What the tests that ignore the clusters take of a least-squares fit. */
export interface RowSums {
  readonly observations: number
  /** Those less the rank. */
  readonly df: number
  residualSquares(): number
  /** The sum over rows of z_a z_b u^2, for each pair of coordinates. */
  robustSquares(): Float64Array
}

export interface Capabilities {
  /** The clusters' scores, with CV1's small-sample factors. `repaired` stands in for a variance that is not positive. */
  influence(): { readonly variance: readonly ClusterTerms[]; readonly repaired?: Float64Array }
  /** For each coordinate, how far it moves when each cluster in turn is left out. */
  leaveOut(): readonly Float64Array[] | Unavailable
  /** Under two-way clustering, the one-way jackknife variances of the two dimensions and of their cells. */
  leaveOutTwoWay(): readonly ClusterTerms[] | Unavailable
  /** Of the sum of those squared moves, relative to the first coordinate's own variance. */
  jackknifeTraces(): Traces | Unavailable
  /** The wild cluster bootstrap with the null imposed (WCR). */
  underNull: WildCapability
  /** Its variants with unrestricted or leave-one-out residuals. */
  wildResiduals: WildCapability
  /** Its variants with CV3 in every draw. */
  wildJackknife: WildCapability
  /** `corrected` fits each group's variance; otherwise all are equal. */
  contrasts(corrected: boolean): DonorModel | Unavailable
  /** With instruments: the wild bootstrap under the null that draws the first stage too. */
  bothStages(): RecordedSamples | Unavailable
  reducedForm(): ReducedForm | Unavailable
  rowSums(): RowSums
  /** Each cluster's part in the variance, and the estimated correlation within clusters. */
  clusterShares(): { readonly shares: ClusterShares; rho(): number | undefined }
  readonly leastSquares: LeastSquares
}

export type Capability = keyof Capabilities
