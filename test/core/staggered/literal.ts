// The estimators as their definitions read, with explicit dummies and a refit for everything. Each returns z, a map
// from rows to their weights in the estimate, or undefined where there is no estimate.
import { upTo } from '../support/samples.ts'

const total = (items, value) => items.reduce((sum, item, i) => sum + value(item, i), 0)
const distinct = (items) => [...new Set(items)]
const dot = (a, b) => total(a, (value, i) => value * b[i])

/** Any solution of A x = b by Gauss-Jordan elimination, or undefined if there is none. */
function solve(matrix, right) {
  const rows = matrix.map((row, i) => [...row, right[i]])
  const size = rows.length
  const pivots = []
  for (const j of upTo(size)) {
    if (rows[j][j] <= 1e-9 * matrix[j][j]) continue
    pivots.push(j)
    for (const i of upTo(size)) {
      const factor = i === j ? 0 : rows[i][j] / rows[j][j]
      for (let k = 0; factor !== 0 && k <= size; k++) rows[i][k] -= factor * rows[j][k]
    }
  }
  if (rows.some((row, j) => !pivots.includes(j) && Math.abs(row[size]) > 1e-7)) return undefined
  return rows.map((row, j) => (pivots.includes(j) ? row[size] / row[j] : 0))
}

/** The weights of the rows in the prediction at `point` of a weighted regression on `xOf`. */
function predictionWeights(rows, xOf, point) {
  const gram = point.map(() => point.map(() => 0))
  for (const row of rows) {
    const x = xOf(row)
    x.forEach((left, i) => left && x.forEach((right, j) => (gram[i][j] += row.w * left * right)))
  }
  const solution = solve(gram, point)
  return solution && rows.map((row) => [row, row.w * dot(xOf(row), solution)])
}

const meanOf = (rows, xOf) => xOf(rows[0]).map((_, j) => total(rows, (row) => row.w * xOf(row)[j]) / weightOf(rows))
const weightOf = (rows) => total(rows, ({ w }) => w)
const meanWeights = (rows) => rows.map((row) => [row, row.w / weightOf(rows)])
const times = (factor, pairs) => pairs.map(([row, weight]) => [row, factor * weight])

function summed(pairs) {
  const weights = new Map()
  for (const [row, weight] of pairs) weights.set(row.id, (weights.get(row.id) ?? 0) + weight)
  return weights
}

function regressorsOf(rows, covariates, effects) {
  const levels = effects.flatMap((name) => distinct(rows.map((row) => row[name])).map((level) => [name, level]))
  return (row) => [...covariates.map((name) => row[name]), ...levels.map(([name, level]) => +(row[name] === level))]
}

/** Numbers the rows, and gives each its unit's cohort s. */
export function withCohorts(rows, weighted) {
  const startOf = (u) => Math.min(...rows.filter((row) => row.u === u && row.d).map(({ t }) => t))
  return rows.map((row, id) => ({ ...row, id, s: startOf(row.u), w: weighted ? row.w : 1 }))
}

export function comparable(rows, effects = []) {
  const untreated = rows.filter(({ d }) => !d)
  return rows.filter((row) =>
    ['u', 't', ...effects].every((name) => untreated.some((other) => other[name] === row[name])),
  )
}

/** `wanted(s, t)` picks the cohorts and periods to average. */
export function imputation(all, { covariates = [], effects = [] }, wanted) {
  const rows = comparable(all, effects)
  const treated = rows.filter(({ d, s, t }) => d && wanted(s, t))
  if (treated.length === 0) return undefined
  const xOf = regressorsOf(rows, covariates, ['u', 't', ...effects])
  const untreated = rows.filter(({ d }) => !d)
  const predicted = predictionWeights(untreated, xOf, meanOf(treated, xOf))
  return predicted && summed([...meanWeights(treated), ...times(-1, predicted)])
}

/** The coefficient of the first of the dummies, each given as a test of the event time. */
export function imputationLead(all, { covariates = [], effects = [] }, dummies) {
  const rows = all.filter(({ d }) => !d)
  const others = regressorsOf(rows, covariates, ['u', 't', ...effects])
  const xOf = (row) => [...dummies.map((holds) => +holds(row.t - row.s)), ...others(row)]
  const unit = xOf(rows[0]).map((_, j) => +(j === 0))
  const weights = predictionWeights(rows, xOf, unit)
  return weights && summed(weights)
}

function panelCell(rows, xOf, s, t, isComparison) {
  const later = (base) => rows.find((row) => row.u === base.u && row.t === t)
  const both = rows.filter((row) => row.t === s - 1 && later(row))
  const cohort = both.filter((row) => row.s === s)
  const predicted = cohort.length > 0 && predictionWeights(both.filter(isComparison), xOf, meanOf(cohort, xOf))
  if (!predicted) return []
  const onChanges = [...meanWeights(cohort), ...times(-1, predicted)]
  const pairs = [...onChanges.map(([row, weight]) => [later(row), weight]), ...times(-1, onChanges)]
  return [{ pairs, weight: weightOf(cohort) }]
}

function crossSectionCell(rows, xOf, s, t, isComparison) {
  const cohort = rows.filter((row) => row.s === s)
  const [now, base] = [t, s - 1].map((period) => cohort.filter((row) => row.t === period))
  if (now.length === 0 || base.length === 0) return []
  const point = meanOf([...now, ...base], xOf)
  const comparisons = (period) => rows.filter((row) => row.t === period && isComparison(row))
  const [fitNow, fitBase] = [t, s - 1].map((period) => predictionWeights(comparisons(period), xOf, point))
  if (!fitNow || !fitBase) return []
  const pairs = [...meanWeights(now), ...times(-1, meanWeights(base)), ...times(-1, fitNow), ...fitBase]
  return [{ pairs, weight: weightOf(cohort) }]
}

export function groupTime(all, { covariates = [], comparison, repeats }, wanted) {
  const rows = comparable(all)
  const xOf = (row) => [1, ...covariates.map((name) => row[name])]
  const cells = distinct(rows.map(({ s }) => s).filter(Number.isFinite)).flatMap((s) =>
    distinct(rows.map(({ t }) => t))
      .filter((t) => t !== s - 1 && wanted(s, t))
      .flatMap((t) => {
        const isComparison = (row) =>
          comparison === 'never' ? row.s === Infinity : row.s !== s && row.s > Math.max(t, s - 1)
        return (repeats ? crossSectionCell : panelCell)(rows, xOf, s, t, isComparison)
      }),
  )
  const weight = total(cells, (cell) => cell.weight)
  return cells.length > 0 ? summed(cells.flatMap((cell) => times(cell.weight / weight, cell.pairs))) : undefined
}

export const valueOf = (weights, rows) => total(rows, (row) => (weights.get(row.id) ?? 0) * row.y)

/** The derivative of z in a multiplier on each cluster's weights, by central differences. */
export function derivatives(weightsOf, rows) {
  const STEP = 1e-5
  return distinct(rows.map(({ g }) => g)).map((g) => {
    const [up, down] = [1 + STEP, 1 - STEP].map((factor) =>
      weightsOf(rows.map((row) => (row.g === g ? { ...row, w: factor * row.w } : row))),
    )
    return new Map([...up].map(([id, weight]) => [id, (weight - down.get(id)) / (2 * STEP)]))
  })
}

export function cv1(slopes, rows) {
  return Math.sqrt((slopes.length / (slopes.length - 1)) * total(slopes, (slope) => valueOf(slope, rows) ** 2))
}

/** Undefined if some deletion loses the estimate. */
export function jackknife(weightsOf, rows) {
  const z = weightsOf(rows)
  const without = distinct(rows.map(({ g }) => g)).map((g) => weightsOf(rows.filter((row) => row.g !== g)))
  if (without.includes(undefined)) return undefined
  const changes = without.map((weights) => rows.map(({ id }) => (weights.get(id) ?? 0) - (z.get(id) ?? 0)))
  const squares = total(changes, (change) => total(rows, ({ y }, i) => change[i] * y) ** 2)
  const products = changes.map((left) => changes.map((right) => total(rows, ({ w }, i) => (left[i] * right[i]) / w)))
  const trace = total(products, (row, g) => row[g])
  return {
    cv3: Math.sqrt(((changes.length - 1) / changes.length) * squares),
    adjusted: Math.sqrt((squares * total(rows, ({ id, w }) => (z.get(id) ?? 0) ** 2 / w)) / trace),
    df: trace ** 2 / total(products, (row) => dot(row, row)),
  }
}

/** The rows with, as their outcome, the residual of y - null × d. */
export function underNull(rows, nullValue, covariates, effects) {
  const xOf = regressorsOf(rows, covariates, effects)
  const net = rows.map((row) => ({ ...row, y: row.y - nullValue * row.d }))
  const gram = xOf(rows[0]).map((_, i, x) => x.map((_, j) => total(rows, (row) => row.w * xOf(row)[i] * xOf(row)[j])))
  const right = gram.map((_, i) => total(net, (row) => row.w * xOf(row)[i] * row.y))
  const coefficients = solve(gram, right)
  return net.map((row) => ({ ...row, y: row.y - dot(xOf(row), coefficients) }))
}
