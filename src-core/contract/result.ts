// Results as the library, the JSON and the window have them. results/ defines each shape, in the core's form.
import type { Worded } from './message.ts'
import type {
  CoreAnalysisResult,
  CoreCoefficient,
  CoreDifference,
  CoreInference,
  CoreSampleReport,
  CoreSubgroup,
} from './results/analysis.ts'
import type { CoreBalanceRow, CoreDescriptionResult, CoreSummaryRow } from './results/description.ts'
import type { ClusterDiagnostics, CoreDiagnostics, CoreTreatmentTiming, CoreVerdict } from './results/diagnostics.ts'
import type { CoreRateResult, CoreSimulationResult, CoreSimulationRun } from './results/simulation.ts'
import type { CoreTestResult, CoreTestValues } from './results/tests.ts'

export type { ClusterDiagnostics }
export type { ExperimentInfo, ExperimentPanel, ExperimentPoint, ExperimentResult } from './results/experiment.ts'
export type { Rate } from './results/simulation.ts'
export type { ConfidenceSet, GroupContrast, Histogram } from './results/tests.ts'

export type TestValues = Worded<CoreTestValues>
export type TestResult = Worded<CoreTestResult>
export type TreatmentTiming = Worded<CoreTreatmentTiming>
export type Diagnostics = Worded<CoreDiagnostics>
export type Verdict = Worded<CoreVerdict>
export type Coefficient = Worded<CoreCoefficient>
export type Inference = Worded<CoreInference>
export type Outcome = NonNullable<AnalysisResult['outcomes']>[number]
export type SampleReport = Worded<CoreSampleReport>
export type AnalysisResult = Worded<CoreAnalysisResult>
export type Subgroup = Worded<CoreSubgroup>
export type Difference = Worded<CoreDifference>
export type SummaryRow = Worded<CoreSummaryRow>
export type BalanceRow = Worded<CoreBalanceRow>
export type DescriptionResult = Worded<CoreDescriptionResult>
export type RateResult = Worded<CoreRateResult>
export type SimulationRun = Worded<CoreSimulationRun>
export type SimulationResult = Worded<CoreSimulationResult>

export type ClusterId = ClusterDiagnostics['id']
export type Grade = Verdict['grade']

export interface MethodInfo {
  readonly id: string
  readonly label: string
  readonly family: 'analytic' | 'bootstrap' | 'few-treated'
  /** A sentence or two for someone who has never met the method. */
  readonly explanation: string
  /** Key into REFERENCES, and the place in that work. */
  readonly source: { readonly reference: string; readonly at?: string }
}

export interface Progress<Partial = never> {
  /** From 0 to 1. */
  readonly fraction: number
  readonly label: string
  /** The result so far, for charts that fill in. */
  readonly partial?: Partial
}
