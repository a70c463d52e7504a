import type { AnalysisResult } from '../../contract/result.ts'
import { type Disclosed, eachMadeFrom } from '../disclosure/disclosed.ts'
import type { Plot, ReportItem } from '../model.ts'
import { bootstrapPlot, pCurvePlot } from './bootstrap.ts'
import { clusterSizesPlot, groupContrastsPlot, gStarPlot, influencePlot } from './clusters.ts'
import { decompositionPlot } from './decomposition.ts'
import { effectsPlot } from './effects.ts'
import { eventStudyPlot, intervalsPlot } from './intervals.ts'
import { experimentPlots, simulationPlots } from './simulation.ts'
import { groupMeansPlot, treatmentTimingPlot } from './treatment.ts'

export { bootstrapPlot, experimentPlots, pCurvePlot, simulationPlots }

const ANALYSIS_PLOTS: readonly ((result: AnalysisResult) => Plot | undefined)[] = [
  effectsPlot,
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
  decompositionPlot,
]

/** Every plot that the result can fill, in reading order. */
export function analysisPlots(result: AnalysisResult): Plot[] {
  return ANALYSIS_PLOTS.flatMap((build) => build(result) ?? [])
}

/** An item's plots for export. */
export function reportPlots(item: Disclosed<ReportItem>): Disclosed<Plot>[] {
  return eachMadeFrom(item, () => {
    if (item.kind === 'test') return analysisPlots(item.result)
    if (item.kind === 'describe') return []
    return item.kind === 'experiment' ? experimentPlots(item.result) : simulationPlots(item.result)
  })
}
