import type { CoreTwoWayDiagnostics } from '../contract/results/two-way.ts'
import { sum } from '../numerics/vectors.ts'
import type { Panel } from './panel.ts'

/** How a two-way fixed effects estimate weighs the treated unit-periods (de Chaisemartin and D'Haultfoeuille 2020). */
export type TwoWayWeights = Omit<CoreTwoWayDiagnostics, 'decomposition' | 'pairs' | 'noDecomposition'>

const ROUNDING = 1e-10

/** Undefined unless the treatment is two-valued and stays on. */
export function twoWayWeights({ treatment, cellWeights }: Panel): TwoWayWeights | undefined {
  if (!treatment || treatment.coding === 'dose' || !['common-start', 'staggered'].includes(treatment.kind))
    return undefined
  const treated = cellWeights.filter((_, cell) => treatment.share[cell] === 1)
  const total = sum(treated)
  const weights = treated.map((weight) => weight / total)
  const negative = weights.filter((weight) => weight < -ROUNDING)
  return {
    treatedCells: weights.length,
    negativeCells: negative.length,
    negativeWeightSum: sum(negative),
    negativeWeightShare: sum(negative.map(Math.abs)) / sum(weights.map(Math.abs)),
  }
}
