import type { BatchVisitor } from '../../inference/wild/linear-forms.ts'
import type { WildProblem } from '../../inference/wild/problem.ts'
import type { VariancePart } from '../../linear/design.ts'
import type { Projection } from '../../linear/projection.ts'
import type { Grouping } from '../../numerics/grouping.ts'
import type { Equation } from './equation.ts'

export function weightGroupsOf({ controls: { frame } }: Equation): Grouping {
  return frame.drawBy ?? frame.cluster
}

/** Each instrument against each vector of residuals, the instrument changing slowest. */
export function instrumentProblem(
  equation: Equation,
  span: Projection,
  vectors: readonly Float64Array[],
  parts: VariancePart[],
): WildProblem {
  const series = equation.instruments.flatMap((instrument) =>
    vectors.map((residuals) => ({ direction: instrument, score: instrument, residuals })),
  )
  return { span, series, groups: weightGroupsOf(equation), parts }
}

/** Copies each draw's `width` moments to the place `at` in its record of `size` numbers. */
export function intoRecords(records: Float64Array, size: number, at: number, width: number): BatchVisitor {
  let next = at
  return (moments) => {
    for (let from = 0; from < moments.length; from += width, next += size)
      for (let i = 0; i < width; i++) records[next + i] = moments[from + i]
    return false
  }
}
