// Instruments and likelihood models by their definitions: dense dummies, and a refit for every draw.
import { EigenvalueDecomposition, inverse, Matrix, solve } from 'ml-matrix'
import { normalBelow } from '../../../src-core/numerics/normal.ts'
import { Random } from '../../../src-core/numerics/random.ts'
import { distinct, inner, total } from './literal.ts'
import { microRows, upTo } from './samples.ts'

const column = (values) => Matrix.columnVector(values)
const cross = (a, b) => a.transpose().mmul(b)
const beside = (...parts) => new Matrix(upTo(parts[0].rows).map((i) => parts.flatMap((part) => part.getRow(i))))
const residualsOn = (X, Y) => Matrix.sub(Y, X.mmul(solve(cross(X, X), cross(X, Y))))
const valuesOf = (rows, name) => distinct(rows.map((row) => row[name]))

/** Every vector of signs. */
export const allSigns = (size) => upTo(2 ** size).map((draw) => upTo(size).map((g) => ((draw >> g) & 1 ? -1 : 1)))

/** The micro rows, with instruments z1 and z2 for an endogenous e, a binary outcome b and a count n. */
export function modelRows(seed, clusters = 6, { strength = 0.8, smallest = 12, growth = 3 } = {}) {
  const random = new Random('models', seed)
  return microRows(seed, clusters, 3, smallest, growth).map((row) => {
    const [z1, z2] = [random.normal() + 0.2 * (row.g % 3), random.normal()]
    const e = strength * (z1 + 0.5 * z2) + 0.4 * row.y + random.normal()
    const n = Math.floor(Math.exp(0.2 * row.x + 0.1 * row.t) * -2 * Math.log(random.uniform()))
    return { ...row, z1, z2, e, b: +(0.4 * row.x + 1.5 * random.normal() > 0), n }
  })
}

/** Regressors, an intercept and a dummy for all levels but the first. */
function designOf(rows, names, effects) {
  const dummies = effects.flatMap((name) =>
    valuesOf(rows, name)
      .slice(1)
      .map((level) => (row) => +(row[name] === level)),
  )
  return rows.map((row) => [...names.map((name) => row[name]), 1, ...dummies.map((dummy) => dummy(row))])
}

/** The small-sample factor of CV1, in which effects of the clusters g do not count. */
function factorOf(rows, columns, effects) {
  const G = valuesOf(rows, 'g').length
  return ((G / (G - 1)) * (rows.length - 1)) / (rows.length - columns + (effects.includes('g') ? G - 1 : 0))
}

function sumByCluster(rows, valueAt) {
  return valuesOf(rows, 'g').map((g) => total(rows.map((row, i) => (row.g === g ? valueAt(i) : 0))))
}

function kClass(y, Y, W, Z, liml) {
  const [X, all] = [Y ? beside(Y, W) : W, beside(W, Z)]
  const A = Y ? beside(y, Y) : y
  const [netOfAll, netOfW] = [residualsOn(all, A), residualsOn(W, A)]
  const ratio = solve(cross(netOfAll, netOfAll), cross(netOfW, netOfW))
  const kappa = liml ? Math.min(...new EigenvalueDecomposition(ratio).realEigenvalues) : 1
  const left = residualsOn(all, X)
  const weighted = Matrix.sub(X, Matrix.mul(left, kappa))
  const bread = inverse(cross(weighted, X))
  const b = bread.mmul(cross(weighted, y))
  return { b: b.to1DArray(), kappa, u: Matrix.sub(y, X.mmul(b)), influence: Matrix.sub(X, left).mmul(bread) }
}

/** y on e and c, with e instrumented. `tested` is 'e' or 'c'. */
export function literalInstruments(rows, model) {
  const { instruments, effects = [], weights, estimator, tested = 'e' } = model
  const scaled = (matrix) =>
    new Matrix(matrix).mulColumnVector(rows.map((row) => Math.sqrt(weights ? row[weights] : 1)))
  const read = (names) => scaled(rows.map((row) => names.map((name) => row[name])))
  const [y, Y, Z, W] = [read(['y']), read(['e']), read(instruments), scaled(designOf(rows, ['c'], effects))]
  const place = tested === 'e' ? 0 : 1
  const estimateOf = (outcome, endogenous) => {
    const { b, u, influence, kappa } = kClass(outcome, endogenous, W, Z, estimator === 'liml')
    const scores = sumByCluster(rows, (i) => influence.get(i, place) * u.get(i, 0))
    return { kappa, estimate: b[place], se: Math.sqrt(factorOf(rows, 1 + W.columns, effects) * inner(scores, scores)) }
  }
  const fit = estimateOf(y, Y)
  const flipped = (values, signs) => values.clone().mulColumnVector(rows.map((row) => signs[row.g]))

  function wre(nullValue) {
    const others = W.subMatrix(0, W.rows - 1, 1, W.columns - 1)
    const underNull = Matrix.sub(y, Matrix.mul(read([tested]), nullValue))
    const { u, b } =
      tested === 'e'
        ? kClass(underNull, undefined, W, Z, true)
        : kClass(underNull, Y, others, beside(read(['c']), Z), true)
    const slope = tested === 'e' ? nullValue : b[0]
    const stage = beside(W, Z, u)
    const errors = Matrix.add(
      residualsOn(stage, Y),
      Matrix.mul(u, solve(cross(stage, stage), cross(stage, Y)).to1DArray().at(-1)),
    )
    const draws = allSigns(valuesOf(rows, 'g').length).map((signs) => {
      const change = flipped(errors, signs).sub(errors)
      const drawn = estimateOf(flipped(u, signs).sub(u).add(y).add(Matrix.mul(change, slope)), Matrix.add(Y, change))
      return (drawn.estimate - nullValue) / drawn.se
    })
    return { observed: (fit.estimate - nullValue) / fit.se, draws }
  }
  return { ...fit, wre }
}

const FAMILIES = {
  logit: { mean: (eta) => 1 / (1 + Math.exp(-eta)), slope: (_, mean) => mean * (1 - mean) },
  probit: { mean: normalBelow, slope: (eta) => Math.exp(-(eta ** 2) / 2) / Math.sqrt(2 * Math.PI) },
  poisson: { mean: Math.exp, slope: Math.exp },
}

/** Fisher scoring on dense dummies. The first regressor is tested. */
export function literalLikelihood(rows, { estimator, outcome, regressors, effects = [], weights }) {
  const family = FAMILIES[estimator]
  const X = designOf(rows, regressors, effects)
  const weightOf = (row) => (weights ? row[weights] : 1)
  const size = X[0].length
  const ids = valuesOf(rows, 'g')
  const sum = (matrices) => matrices.reduce((a, b) => Matrix.add(a, b))
  const piecesAt = (b) => {
    const parts = ids.map(() => ({ s: Matrix.zeros(size, 1), J: Matrix.zeros(size, size) }))
    rows.forEach((row, i) => {
      const eta = inner(X[i], b)
      const mean = family.mean(eta)
      const slope = family.slope(eta, mean)
      const scale = (weightOf(row) * slope) / (estimator === 'poisson' ? mean : mean * (1 - mean))
      const [x, { s, J }] = [column(X[i]), parts[ids.indexOf(row.g)]]
      s.add(Matrix.mul(x, scale * (row[outcome] - mean)))
      J.add(x.mmul(x.transpose()).mul(scale * slope))
    })
    return { parts, s: sum(parts.map(({ s }) => s)), J: sum(parts.map(({ J }) => J)) }
  }
  /** Moves the coefficients from `first` on; one that nothing informs stays. */
  const step = (J, s, first) => {
    const free = upTo(size).slice(first)
    const ridged = J.selection(free, free).add(Matrix.eye(free.length).mul(1e-9))
    return [...upTo(first).map(() => 0), ...solve(ridged, s.selection(free, [0])).to1DArray()]
  }
  const fitAt = (nullValue) => {
    let b = upTo(size).map((j) => (j === 0 ? (nullValue ?? 0) : 0))
    for (let moved = 1; moved > 1e-10;) {
      const { J, s } = piecesAt(b)
      const move = step(J, s, nullValue === undefined ? 0 : 1)
      b = b.map((value, j) => value + move[j])
      moved = Math.hypot(...move)
    }
    return b
  }
  const seOf = (gradient, J, scores) => {
    const direction = solve(J, column(gradient))
    return Math.sqrt(factorOf(rows, size, effects) * total(scores.map((s) => direction.dot(s) ** 2)))
  }
  const b = fitAt()
  const free = piecesAt(b)
  const first = upTo(size).map((j) => +(j === 0))
  const freeScores = free.parts.map(({ s }) => s)
  const se = seOf(first, free.J, freeScores)

  function wild(id, nullValue) {
    const restricted = id.startsWith('wcr')
    const { parts, J, s } = restricted ? piecesAt(fitAt(nullValue)) : free
    const leftOut = (part) => column(step(Matrix.sub(J, part.J), Matrix.sub(s, part.s), +restricted))
    const scores = parts.map((part) => (id.endsWith('-s') ? Matrix.sub(part.s, part.J.mmul(leftOut(part))) : part.s))
    const draws = allSigns(ids.length).map((signs) => {
      const flipped = scores.map((score, g) => Matrix.mul(score, signs[g]))
      const drawn = solve(J, sum(flipped))
      const left = flipped.map((score, g) => Matrix.sub(score, parts[g].J.mmul(drawn)))
      return drawn.get(0, 0) / seOf(first, J, left)
    })
    return { observed: (b[0] - nullValue) / se, draws }
  }

  function marginalEffect() {
    const isBinary = X.every(([x]) => x === 0 || x === 1)
    const at = (beta) => {
      const effects = X.map(([x, ...rest]) => {
        const base = inner(rest, beta.slice(1))
        const eta = base + x * beta[0]
        return isBinary
          ? family.mean(base + beta[0]) - family.mean(base)
          : beta[0] * family.slope(eta, family.mean(eta))
      })
      return inner(effects, rows.map(weightOf)) / total(rows.map(weightOf))
    }
    const nudged = (j, by) => at(b.map((value, i) => value + (i === j ? by : 0)))
    const gradient = upTo(size).map((j) => (nudged(j, 1e-5) - nudged(j, -1e-5)) / 2e-5)
    return { estimate: at(b), se: seOf(gradient, free.J, freeScores) }
  }
  return { estimate: b[0], se, wild, marginalEffect }
}

/** The CV3 standard error from a refit without each group of rows. */
export function literalJackknife(rows, estimateOn, groupOf = (row) => row.g) {
  const groups = [...new Set(rows.map(groupOf))]
  const whole = estimateOn(rows)
  const moves = groups.map((group) => estimateOn(rows.filter((row) => groupOf(row) !== group)) - whole)
  return Math.sqrt(((groups.length - 1) / groups.length) * inner(moves, moves))
}
