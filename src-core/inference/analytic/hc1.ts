import type { Design } from '../../linear/design.ts'
import { copyOf, dot, product, scale } from '../../numerics/vectors.ts'
import { always, type Method } from '../method.ts'
import { waldTest } from './wald.ts'

/** The sum over rows of e_a e_b u^2, for each pair of directions. */
export function robustSquares(directions: readonly Float64Array[], residuals: Float64Array): Float64Array {
  const scores = directions.map((direction) => product(direction, residuals))
  return new Float64Array(scores.flatMap((left) => scores.map((right) => dot(left, right))))
}

/** Where a direction is constant within cells, every row of a cell carries the same share of it. */
function perDataRow({ frame: { cellRow, rootWeights }, directions }: Design): readonly Float64Array[] {
  if (!cellRow) return directions
  return directions.map((direction) => direction.map((_, i) => direction[cellRow[i]] / rootWeights[cellRow[i]]))
}

export const hc1: Method<'leastSquares'> = {
  id: 'hc1',
  label: 'Robust t (HC1)',
  wording: { phrase: 'the robust t test', abbreviation: 'HC1' },
  family: 'analytic',
  explanation:
    'Lets errors differ in variance but treats every row as independent. With clustered data it usually finds effects that are not there.',
  source: { reference: 'mackinnonWhite1985' },
  needs: ['leastSquares'],
  reads: 'cell-squares',
  suits: always,
  immediate: true,
  test({ leastSquares: { fit, rowSquares } }, request) {
    const { design, residuals } = fit
    const squares = rowSquares?.() ?? robustSquares(perDataRow(design), residuals)
    const df = design.frame.observations - design.span.rank
    return waldTest(request, scale(copyOf(squares), design.frame.observations / df), df)
  },
}
