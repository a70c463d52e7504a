import type { Fit } from '../../model/design.ts'
import { zeros } from '../../numerics/vectors.ts'
import type { Method } from '../method.ts'
import { waldTest } from './wald.ts'

/** Where a direction is constant within cells, every row of a cell carries the same share of it. */
function spreadOverCells({ design: { frame, directions }, residuals }: Fit): {
  directions: readonly Float64Array[]
  residuals: Float64Array
} {
  const { cellRow, loading } = frame
  if (!cellRow) return { directions, residuals }
  return {
    directions: directions.map((direction) => direction.map((_, i) => direction[cellRow[i]] / loading[cellRow[i]])),
    residuals,
  }
}

export const hc1: Method = {
  id: 'hc1',
  label: 'Robust t (HC1)',
  family: 'analytic',
  explanation:
    'Lets errors differ in variance but treats every row as independent. With clustered data it usually finds effects that are not there.',
  source: { reference: 'mackinnonWhite1985' },
  needs: 'cell-squares',
  test(request) {
    const { frame, span } = request.fit.design
    const { directions, residuals } = request.vectorsOnRows?.() ?? spreadOverCells(request.fit)
    const df = frame.observations - span.rank
    const size = directions.length
    const covariance = zeros(size * size)
    for (let a = 0; a < size; a++) {
      for (let b = 0; b <= a; b++) {
        const [left, right] = [directions[a], directions[b]]
        let total = 0
        for (let i = 0; i < residuals.length; i++) total += left[i] * right[i] * residuals[i] * residuals[i]
        covariance[a * size + b] = covariance[b * size + a] = (total * frame.observations) / df
      }
    }
    return waldTest(request, covariance, df)
  },
}
