// The definitions, written out with dense dummies and a refit for every draw. Slow on purpose.
import { EigenvalueDecomposition, Matrix, solve, SVD } from 'ml-matrix'
import { upTo } from './samples.ts'

export const total = (values) => values.reduce((a, b) => a + b, 0)
export const inner = (a, b) => total(a.map((value, i) => value * b[i]))
export const distinct = (values) => [...new Set(values)].sort((a, b) => a - b)
const times = (matrix, vector) => matrix.map((row) => inner(row, vector))

function pseudoInverse(rows) {
  const {
    leftSingularVectors: u,
    rightSingularVectors: v,
    diagonal,
  } = new SVD(new Matrix(rows), { autoTranspose: true })
  const inverted = diagonal.map((value) => (value > 1e-9 * diagonal[0] ? 1 / value : 0))
  return {
    matrix: v.mmul(Matrix.diag(inverted)).mmul(u.transpose()).to2DArray(),
    rank: inverted.filter(Boolean).length,
  }
}

function remembered(compute) {
  const held = new Map()
  return (key) => held.get(key) ?? held.set(key, compute(key)).get(key)
}

/** The first `tested` regressors are tested. Rows are scaled by the root of the weight. */
export function literalModel(
  rows,
  { regressors, effects = [], nested = [], weights, tested = 1, clusterings = ['g'], outcome = 'y' },
) {
  const meanWeight = weights ? total(rows.map((row) => row[weights])) / rows.length : 1
  const roots = rows.map((row) => Math.sqrt(weights ? row[weights] / meanWeight : 1))
  const dummies = (names) =>
    names.flatMap((name) => distinct(rows.map((row) => row[name])).map((level) => (row) => +(row[name] === level)))
  const matrixOf = (columns) => rows.map((row, i) => columns.map((column) => roots[i] * column(row)))
  const X = matrixOf([...regressors.map((name) => (row) => row[name]), () => 1, ...dummies(effects)])
  const y = rows.map((row, i) => roots[i] * row[outcome])
  const { matrix: solver, rank } = pseudoInverse(X)
  const n = rows.length
  const k = rank - (pseudoInverse(matrixOf([() => 1, ...dummies(nested)])).rank - 1)
  const membersBy = (key) =>
    [...new Set(rows.map(key))].sort((a, b) => (a < b ? -1 : 1)).map((id) => upTo(n).filter((i) => key(rows[i]) === id))
  const clusters = membersBy((row) => row[clusterings[0]])
  const G = clusters.length
  const controls = X.map((row) => row.slice(tested))
  const without = (matrix) =>
    remembered((g) => pseudoInverse(matrix.map((row, i) => (clusters[g].includes(i) ? row.map(() => 0) : row))).matrix)
  const [fullWithout, controlsWithout] = [without(X), without(controls)]
  const controlSolver = pseudoInverse(controls).matrix

  const estimates = (response) => times(solver.slice(0, tested), response)
  const residualsOf = (matrix, matrixSolver, response) =>
    times(matrix, times(matrixSolver, response)).map((fitted, i) => response[i] - fitted)
  const residuals = (response) => residualsOf(X, solver, response)
  const outer = (terms, factor) =>
    upTo(tested).map((a) => upTo(tested).map((b) => factor * total(terms.map((term) => term[a] * term[b]))))
  const scoresBy = (groups, u) =>
    groups.map((members) => upTo(tested).map((a) => total(members.map((i) => solver[a][i] * u[i]))))
  const oneWay = (groups, u) =>
    new Matrix(outer(scoresBy(groups, u), ((groups.length / (groups.length - 1)) * (n - 1)) / (n - k)))
  const [second, both] = clusterings[1]
    ? [membersBy((row) => row[clusterings[1]]), membersBy((row) => clusterings.map((name) => row[name]).join())]
    : []
  const cv1 = (response) => {
    const u = residuals(response)
    return (second ? oneWay(clusters, u).add(oneWay(second, u)).sub(oneWay(both, u)) : oneWay(clusters, u)).to2DArray()
  }
  const estimatesWithout = (response) => upTo(G).map((g) => times(fullWithout(g).slice(0, tested), response))
  const cv3 = (response) => {
    const b = estimates(response)
    return outer(
      estimatesWithout(response).map((left) => left.map((value, a) => value - b[a])),
      (G - 1) / G,
    )
  }
  const statistic = (response, centre, variance = cv1) => {
    const gap = estimates(response).map((value, a) => value - centre[a])
    const covariance = variance(response)
    if (tested === 1) return gap[0] / Math.sqrt(covariance[0][0])
    return inner(gap, solve(new Matrix(covariance), Matrix.columnVector(gap)).to1DArray()) / tested
  }

  function cv2() {
    const annihilator = Matrix.eye(n).sub(new Matrix(X).mmul(new Matrix(solver)))
    const adjusted = clusters.map((members) => {
      const { realEigenvalues, eigenvectorMatrix: vectors } = new EigenvalueDecomposition(
        annihilator.selection(members, members),
        { assumeSymmetric: true },
      )
      const root = vectors
        .mmul(Matrix.diag(realEigenvalues.map((value) => (value > 1e-9 ? value ** -0.5 : 0))))
        .mmul(vectors.transpose())
      const score = times(
        root.to2DArray(),
        members.map((i) => solver[0][i]),
      )
      return upTo(n).map((i) => score[members.indexOf(i)] ?? 0)
    })
    const omega = new Matrix(adjusted).mmul(annihilator).mmul(new Matrix(adjusted).transpose())
    return { se: Math.hypot(...times(adjusted, residuals(y))), df: omega.trace() ** 2 / omega.mmul(omega).trace() }
  }

  /** The statistic of each bootstrap sample; `weightVectors` hold one weight for each row. */
  function wild({ restricted, jackknifed, useCv3 }, nulls, weightVectors) {
    const variance = useCv3 ? cv3 : cv1
    const underNull = y.map((value, i) => value - inner(nulls, X[i]))
    const [matrix, matrixSolver, leaveOut, response] = restricted
      ? [controls, controlSolver, controlsWithout, underNull]
      : [X, solver, fullWithout, y]
    const plain = residualsOf(matrix, matrixSolver, response)
    const errors = [...plain]
    if (jackknifed) {
      clusters.forEach((members, g) => {
        const left = residualsOf(matrix, leaveOut(g), response)
        for (const i of members) errors[i] = left[i]
      })
    }
    const centre = restricted ? nulls : estimates(y)
    const draws = weightVectors.map((v) =>
      statistic(
        y.map((value, i) => value - plain[i] + v[i] * errors[i]),
        centre,
        variance,
      ),
    )
    return { observed: statistic(y, nulls, variance), draws }
  }

  const leverage = () => {
    const hat = (matrix) => {
      const inverse = pseudoInverse(matrix).matrix
      return clusters.map((members) =>
        total(
          members.map((i) =>
            inner(
              matrix[i],
              inverse.map((row) => row[i]),
            ),
          ),
        ),
      )
    }
    const removed = nested.length > 0 ? hat(matrixOf(dummies(nested))) : clusters.map(() => 0)
    return hat(X).map((value, g) => value - removed[g])
  }
  const coefficients = times(solver, y)
  return {
    n,
    k,
    rank,
    G,
    y,
    roots,
    clusters,
    z: solver[0],
    coefficients,
    estimates,
    residuals,
    cv1,
    cv2,
    cv3,
    estimatesWithout,
    statistic,
    wild,
    leverage,
  }
}

export function literalP({ observed, draws }, tail = 'symmetric') {
  const valid = draws.filter((draw) => !Number.isNaN(draw))
  const slack = 1e-8 * Math.abs(observed)
  const share = (holds) => valid.filter(holds).length / valid.length
  const [upper, lower] = [share((draw) => draw >= observed - slack), share((draw) => draw <= observed + slack)]
  return {
    symmetric: share((draw) => Math.abs(draw) >= Math.abs(observed) - slack),
    upper,
    lower,
    'equal-tail': Math.min(1, 2 * Math.min(upper, lower)),
  }[tail]
}
