import { ownContrasts } from '../../inference/few-treated/own-contrasts.ts'
import type { Projection } from '../../linear/projection.ts'
import { lazy } from '../../numerics/memo.ts'
import { Average, treatedClustersOf, usableCells } from './average.ts'
import type { Cell } from './cell.ts'
import { type Panel, treatmentOn } from './panel.ts'
import type { Rules } from './rules.ts'

/** All of an estimate that does not depend on the outcome. A simulation builds it once. */
export interface Design {
  readonly panel: Panel
  readonly cells: readonly Cell[]
  /** The overall effect. */
  readonly average: Average
  /** The clusters with treated rows in it. */
  readonly treated: ReadonlySet<number>
  readonly nuisance: Projection
  /** The treatment net of the nuisance terms: what a unit of the null takes off the residuals. */
  readonly slope: () => Float64Array
  readonly contrasts: () => ReturnType<typeof ownContrasts>
}

/** Undefined where no effect can be estimated. */
export function designOf(rules: Rules, panel: Panel, cells = rules.treatedCells(panel)): Design | undefined {
  const { frame } = panel.data
  const used = usableCells(cells)
  if (used.length === 0 || frame.cluster.count < 2) return undefined
  const average = new Average(frame, cells)
  const nuisance = rules.nuisance(panel)
  return {
    panel,
    cells,
    average,
    treated: treatedClustersOf(used),
    nuisance,
    slope: lazy(() => nuisance.residual(treatmentOn(panel))),
    contrasts: lazy(() => ownContrasts(frame, average.weights)),
  }
}
