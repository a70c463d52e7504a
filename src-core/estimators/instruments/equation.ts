import type { ModelSpec } from '../../contract/spec.ts'
import { cv1Parts, type VariancePart } from '../../linear/design.ts'
import type { FramedData } from '../../linear/frame.ts'
import { Projection } from '../../linear/projection.ts'
import { regress, type Regression, restrict } from '../../linear/regression.ts'
import { addScaled, combine, dot, range, zeros } from '../../numerics/vectors.ts'
import type { Restrictions } from '../estimator.ts'
import { restrictionRows } from '../least-squares/restrictions.ts'
import { KClass } from './k-class.ts'

/** Which columns of the data play which part. None is collinear. */
export interface Roles {
  readonly exogenous: readonly number[]
  readonly endogenous: readonly number[]
  readonly excluded: readonly number[]
  readonly liml: boolean
  readonly feDof: ModelSpec['feDof']
}

/**
 * The model as one hypothesis sees it, with everything net of the controls. A tested exogenous regressor leaves the
 * controls and becomes its own instrument, so that every hypothesis is about the last coordinates of X.
 */
export interface Equation {
  /** Least squares on the same regressors, whose basis holds the controls and then X. */
  readonly regression: Regression
  readonly controls: Projection
  /** Orthonormal. */
  readonly instruments: readonly Float64Array[]
  /** A = [u X]: the residuals, then orthonormal regressors with the tested directions last. */
  readonly columns: readonly Float64Array[]
  /** The coordinates of each column on the instruments. */
  readonly loadings: readonly Float64Array[]
  /** The estimated coordinates of X, and the rows' weights in each. */
  readonly coordinates: Float64Array
  readonly scores: readonly Float64Array[]
  /** As in `Estimate`, on the tested coordinates. */
  readonly scales: readonly Float64Array[]
  readonly parts: VariancePart[]
  readonly liml: boolean
  readonly kappa: number
}

/** X is orthonormal, so this is the least share of a regressor that the instruments must explain. */
const LEAST_EXPLAINED = 1e-14

export function crossProducts(vectors: readonly Float64Array[]): Float64Array {
  return Float64Array.from(vectors.flatMap((left) => vectors.map((right) => dot(left, right))))
}

/** What the columns add to a span, as orthonormal vectors. */
export function addedTo(span: Projection, columns: readonly Float64Array[], floor?: number): Float64Array[] {
  return span.including(columns, floor).basis.slice(span.basis.length)
}

function testedLast(regression: Regression, controls: Projection, restrictions: Restrictions) {
  const untouched = regression.model.span.basis.slice(controls.basis.length)
  if (restrictions.length === 0) return { regressors: untouched, scales: [] }
  const { directions, scales } = restrict(regression, restrictionRows(regression, restrictions)).design
  return { regressors: [...addedTo(controls.extendedBy(directions), untouched, 1e-4), ...directions], scales }
}

/** Undefined when the instruments do not identify every coefficient. */
export function equationOf(data: FramedData, roles: Roles, restrictions: Restrictions): Equation | undefined {
  const { exogenous, endogenous, excluded, liml, feDof } = roles
  const tested = exogenous.filter((index) => restrictions.flat().some(([other]) => other === index))
  const untested = exogenous.filter((index) => !tested.includes(index))
  const regression = regress(data, feDof, [...untested, ...tested, ...endogenous])
  const { span, uncounted } = regression.model
  if (regression.kept.length < exogenous.length + endogenous.length) return undefined
  const controls = new Projection(data.frame, span.absorber, span.basis.slice(0, untested.length))
  const instruments = addedTo(
    controls,
    [...tested, ...excluded].map((index) => data.regressors[index]),
  )
  const { regressors, scales } = testedLast(regression, controls, restrictions)
  const onInstruments = (column: Float64Array) => Float64Array.from(instruments, (vector) => dot(vector, column))
  const outcome = controls.residual(data.outcome)
  const loadings = regressors.map(onInstruments)
  const solver = new KClass(regressors.length, instruments.length, liml)
  solver.projected.set(crossProducts([onInstruments(outcome), ...loadings]))
  solver.total.set(crossProducts([outcome, ...regressors]))
  if (solver.solve(LEAST_EXPLAINED) >= 0) return undefined
  const coordinates = solver.coefficients
  const residuals = addScaled(outcome, -1, combine(regressors, coordinates))
  const inverseRows = range(regressors.length).map((j) => solver.inverseRow(j, zeros(regressors.length)))
  return {
    regression,
    controls,
    instruments,
    columns: [residuals, ...regressors],
    loadings: [onInstruments(residuals), ...loadings],
    coordinates,
    scores: inverseRows.map((row) => combine(instruments, combine(loadings, row))),
    scales,
    parts: cv1Parts({ frame: data.frame, k: span.rank - uncounted }),
    liml,
    kappa: solver.kappa,
  }
}

export function valuesOf({ scales, coordinates }: Equation): number[] {
  return scales.map((row) => dot(row, coordinates.subarray(-scales.length)))
}

/** MA: what the instruments leave of each column. */
export function unexplainedOf({ columns, loadings, instruments }: Equation): Float64Array[] {
  return columns.map((column, a) => combine([column, combine(instruments, loadings[a])], [1, -1]))
}

/** CV1's parts for a regression on the controls and the instruments, which has a k of its own. */
export function reducedFormParts({ controls, instruments, regression }: Equation): VariancePart[] {
  return cv1Parts({ frame: controls.frame, k: controls.rank + instruments.length - regression.model.uncounted })
}
