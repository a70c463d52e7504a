import { UserError } from '../../contract/errors.ts'
import { message } from '../../contract/message.ts'
import type { ModelSpec } from '../../contract/spec.ts'
import type { Regression } from '../../linear/regression.ts'
import type { Problem } from '../../model/problem.ts'
import type { Sample } from '../../model/sample.ts'
import { withoutRows } from '../../model/without-rows.ts'
import { eachAlone } from '../../numerics/grouping.ts'
import { addScaled, copyOf, dot, norm, range } from '../../numerics/vectors.ts'
import { fitLeastSquares, framedOf } from '../least-squares/fit.ts'
import { FAMILIES, type FamilyId } from './families.ts'
import { finalStep, maximise, type Step } from './newton.ts'
import { arrange, carriedOver, type Point, type Rows } from './rows.ts'
import { inConstantGroups, startFor } from './separation.ts'

export interface NonlinearModel {
  /** Without the separated rows. */
  readonly sample: Sample
  /** Least squares on those rows. */
  readonly linear: Regression
  /** The sample's regressors that are the columns of `rows`. */
  readonly used: number[]
  readonly tested: number[]
  readonly rows: Rows
  readonly step: Step
  readonly maximum: Point
  /** The regressors that are collinear on all rows. */
  readonly collinear: number[]
  /** What separation took: rows by their cause, clusters, and the coefficients that have no finite estimate. */
  readonly separation: {
    readonly inGroups: number
    readonly predicted: number
    readonly clusters: number
    readonly infinite: number[]
    readonly takesConstant: boolean
  }
}

/** The largest move of a linear predictor that is left at the maximum. */
const TOLERANCE = 1e-8
const NEGLIGIBLE = 1e-6

function checkOutcome({ outcome, rows }: Sample, family: FamilyId): void {
  const [values] = outcome.numbers
  const { binary } = FAMILIES[family]
  const odd = rows.find((row) => (binary ? values[row] !== 0 && values[row] !== 1 : values[row] < 0))
  if (odd !== undefined) {
    throw new UserError(
      `A ${binary ? family : 'Poisson'} model needs an outcome ${binary ? 'of 0 or 1' : 'that is never negative'}, but "${outcome.name}" is ${binary ? 'neither' : 'negative'} in row ${odd + 1}.`,
      binary
        ? 'Make a column that is 1 for the event and 0 otherwise, or use least squares.'
        : 'Set codes for missing values to missing, or use least squares.',
    )
  }
  if (rows.some((row) => values[row] !== values[rows[0]])) return
  throw new UserError(
    `"${outcome.name}" has the same value in every row of the sample, so there is nothing to explain.`,
    'Check how it was made and which rows are filtered out.',
  )
}

/**
 * The coefficients that the remaining rows no longer identify. A regressor that has become collinear takes with it all
 * that it is a sum of: keeping those would measure them from another reference, under their old names.
 */
function unidentified(before: readonly number[], { data, kept, inverse, model }: Regression) {
  const infinite = new Set(before.filter((j) => !kept.includes(j)))
  let takesConstant = false
  for (const lost of [...infinite]) {
    const column = data.regressors[lost]
    const floor = NEGLIGIBLE * norm(column)
    const coordinates = Float64Array.from(model.span.basis, (vector) => dot(vector, column))
    const rest = copyOf(column)
    kept.forEach((index, j) => {
      const multiple = dot(inverse[j], coordinates)
      addScaled(rest, -multiple, data.regressors[index])
      if (floor > 0 && Math.abs(multiple) / norm(inverse[j]) > floor) infinite.add(index)
    })
    takesConstant ||= norm(rest) > floor
  }
  return { infinite: [...infinite].sort((a, b) => a - b), takesConstant }
}

function noFiniteEstimate({ outcome }: Sample, name: string, separated: number): UserError {
  return new UserError(
    `The effect of "${name}" has no finite estimate: the model predicts "${outcome.name}" perfectly in ${separated} rows (separation), and the other rows do not identify it.`,
    'This happens when a group has no events, or only events. Merge rare categories, drop a control or fixed effect, or use least squares.',
  )
}

function positionsWithout({ layout }: Rows, places: readonly number[]): Int32Array {
  const isDropped = new Uint8Array(layout.order.length)
  for (const place of places) isDropped[layout.order[place]] = 1
  return eachAlone(isDropped.length).codes.filter((position) => !isDropped[position])
}

/** A fit that found separated rows, and the positions that it keeps. */
interface Interrupted {
  readonly rows: Rows
  readonly used: readonly number[]
  readonly reached?: Point
  readonly kept: Int32Array
}

/** The fit goes on from where it was, unless a regressor was lost with the separated rows. */
function startAfter(earlier: Interrupted | undefined, rows: Rows, used: readonly number[]): Point {
  if (!earlier?.reached || earlier.used.join() !== used.join()) return startFor(rows)
  return carriedOver(earlier.reached, earlier.rows, earlier.kept, rows)
}

function withReport(
  sample: Sample,
  family: FamilyId,
  { inGroups, predicted }: { inGroups: number; predicted: number },
) {
  const constant = FAMILIES[family].binary ? 'all 0 or all 1' : 'all 0'
  const causes = [
    { cause: message`in a fixed-effect group whose outcomes are ${constant}`, rows: inGroups },
    { cause: message`predicted perfectly by the regressors`, rows: predicted },
  ]
  const dropped = [...sample.report.dropped, ...causes.filter(({ rows }) => rows > 0)]
  return { ...sample, report: { ...sample.report, dropped } }
}

function notConverged(): UserError {
  return new UserError(
    'The fit did not converge: the likelihood kept rising, or is too flat to have one maximum.',
    'Look for extreme values of the regressors and for controls that nearly predict the outcome. Drop those, or use least squares.',
  )
}

export function fitNonlinear(problem: Problem, spec: ModelSpec, family: FamilyId): NonlinearModel {
  const { feDof } = spec
  if (spec.aggregate) {
    throw new UserError('This model is fitted to rows, not to cluster-by-period means.', 'Turn aggregating off.')
  }
  checkOutcome(problem.sample, family)
  // Least squares settles which regressors are collinear, and refuses a tested one that is.
  const { regression: whole, tested } = fitLeastSquares(problem, spec)
  const dropped = { inGroups: 0, predicted: 0 }
  const lost = (index: number) =>
    noFiniteEstimate(problem.sample, problem.sample.regressors[index].name, dropped.inGroups + dropped.predicted)
  let sample: Sample = { ...problem.sample, period: framedOf(problem).time }
  let linear = whole
  let earlier: Interrupted | undefined
  for (;;) {
    const { infinite, takesConstant } = unidentified(whole.kept, linear)
    const failed = tested.find((index) => infinite.includes(index))
    if (failed !== undefined) throw lost(failed)
    const used = linear.kept.toSorted((a, b) => a - b)
    const places = tested.map((index) => used.indexOf(index))
    const rows = arrange({ ...sample, regressors: used.map((j) => sample.regressors[j]) }, places, { family, feDof })
    const constant = inConstantGroups(rows)
    const fitted =
      constant.length > 0
        ? { separated: constant, reached: undefined }
        : maximise(rows, startAfter(earlier, rows, used), TOLERANCE)
    if (!fitted) throw notConverged()
    if (!fitted.separated) {
      const step = finalStep(rows, fitted)
      if (step.regression.model.span.rank < linear.model.span.rank) throw notConverged()
      const clusters = problem.sample.cluster.count - sample.cluster.count
      return {
        ...{ sample: withReport(sample, family, dropped), linear, used, tested, rows, step, maximum: fitted.maximum },
        collinear: range(sample.regressors.length).filter((j) => !whole.kept.includes(j)),
        separation: { ...dropped, clusters, infinite, takesConstant },
      }
    }
    dropped[constant.length > 0 && sample.fixedEffects.length > 0 ? 'inGroups' : 'predicted'] += fitted.separated.length
    if (fitted.separated.length === sample.rows.length) throw lost(tested[0])
    earlier = { rows, used, reached: fitted.reached, kept: positionsWithout(rows, fitted.separated) }
    sample = withoutRows(sample, earlier.kept, [])
    if (Math.min(sample.cluster.count, sample.secondCluster?.count ?? 2) < 2) throw lost(tested[0])
    linear = framedOf({ sample, asked: problem.asked }).regressions[feDof]()
  }
}
