import type { AnalysisResult } from '../../contract/result.ts'
import { conceal } from '../confidential.ts'
import type { Plot, ReportItem } from '../model.ts'
import type { ReportSpec } from '../spec.ts'
import { bootstrapPlot, pCurvePlot } from './bootstrap.ts'
import { clusterSizesPlot, groupContrastsPlot, gStarPlot, influencePlot } from './clusters.ts'
import { eventStudyPlot, intervalsPlot } from './intervals.ts'
import { experimentPlots, simulationPlots } from './simulation.ts'
import { groupMeansPlot, treatmentTimingPlot } from './treatment.ts'

export { bootstrapPlot, experimentPlots, pCurvePlot, simulationPlots }

const ANALYSIS_PLOTS: readonly ((result: AnalysisResult) => Plot | undefined)[] = [
  intervalsPlot,
  eventStudyPlot,
  bootstrapPlot,
  pCurvePlot,
  clusterSizesPlot,
  influencePlot,
  gStarPlot,
  treatmentTimingPlot,
  groupMeansPlot,
  groupContrastsPlot,
]

/** Every plot that the result can fill, in reading order. */
export function analysisPlots(result: AnalysisResult): Plot[] {
  return ANALYSIS_PLOTS.flatMap((build) => build(result) ?? [])
}

/** Takes an item that `conceal` has already passed. */
export function itemPlots(item: ReportItem): Plot[] {
  if (item.kind === 'test') return analysisPlots(item.result)
  return item.kind === 'experiment' ? experimentPlots(item.result) : simulationPlots(item.result)
}

/** An item's plots for export, which honour the confidentiality switch. */
export function reportPlots(item: ReportItem, spec: ReportSpec): Plot[] {
  return itemPlots(conceal(item, spec))
}
