// Solves with S by iteration. Its block for each set is the Laplacian of a graph, such as firms linked by movers.
import { type Edge, LaplacianGraph } from '../numerics/approximate-cholesky.ts'
import { ConjugateGradients, type Equation, LANES } from '../numerics/conjugate-gradients.ts'
import { groupSums } from '../numerics/group-sums.ts'
import { type Grouping, groupSizes } from '../numerics/grouping.ts'
import { Links } from '../numerics/links.ts'
import { Random } from '../numerics/random.ts'
import { timesSymmetric, type Triangle } from '../numerics/sparse.ts'
import { diagonalTriangle, splitBy, splitByOwnTriangle } from '../numerics/split-system.ts'
import { addScaled, dot, norm, product, range, scale } from '../numerics/vectors.ts'
import { type EffectLayout, setOfLevels } from './effect-layout.ts'
import { type SparseSchur, sparseSchur } from './sparse-schur.ts'

/** A solve to full accuracy aims at the first share of its vector's length, and fails above the second. */
export const ACCURACY = { aim: 1e-13, most: 1e-8 }
/** Where the simple preconditioner needs more steps, the graph is poorly connected and a factor of it pays. */
const MOST_SIMPLE_STEPS = 60
const MOST_STEPS = 20_000
const MOST_HIDDEN_NULLS = 64
/** x'Sx below this share of x' diag(S) x is rounding error. A chain of a million levels stays above it. */
const NULL_QUOTIENT = 1e-13

/** The connected parts of each set's graph. A constant on one of them is absorbed by the main set. */
function connectedParts(layout: EffectLayout, { upper, lowRank }: SparseSchur): Grouping {
  const owners = setOfLevels(layout)
  const links = new Links(layout.otherLevels)
  for (let level = 0; level < owners.length; level++) {
    for (let e = upper.starts[level]; e < upper.starts[level + 1]; e++)
      if (owners[upper.columns[e]] === owners[level] && upper.values[e] < 0) links.join(level, upper.columns[e])
  }
  const { starts, columns, values } = lowRank
  for (let wide = 0; wide + 1 < starts.length; wide++) {
    let first = -1
    for (let e = starts[wide]; e < starts[wide + 1]; e++) {
      if (values[e] === 0) continue
      if (first >= 0 && owners[first] === owners[columns[e]]) links.join(first, columns[e])
      else first = columns[e]
    }
  }
  return links.parts()
}

function factorGraphs(layout: EffectLayout, { upper, isWide }: SparseSchur): Triangle {
  const { starts, columns, values: shares } = layout.overlaps
  const owners = setOfLevels(layout)
  const graph = new LaplacianGraph(layout.otherLevels)
  owners.forEach((set, level) => {
    for (let e = upper.starts[level]; e < upper.starts[level + 1]; e++)
      if (owners[upper.columns[e]] === set && upper.values[e] < 0) graph.link(level, upper.columns[e], -upper.values[e])
  })
  isWide.forEach((wide, level) => {
    if (!wide) return
    const stars = layout.others.map((): Edge[] => [])
    for (let e = starts[level]; e < starts[level + 1]; e++) {
      if (shares[e] > 0)
        stars[owners[columns[e]]].push({ to: columns[e], weight: shares[e] * layout.mainWeights[level] })
    }
    for (const star of stars) graph.linkEnds(star)
  })
  return graph.factor()
}

/** What is known of the vectors that S takes to zero. */
class NullSpace {
  readonly #parts: Grouping
  readonly #partSizes: Float64Array
  /** Orthonormal, beyond the constants on the parts. Only three or more sets can have any. */
  readonly hidden: Float64Array[] = []

  constructor(parts: Grouping) {
    this.#parts = parts
    this.#partSizes = groupSizes(parts)
  }

  get dimension(): number {
    return this.#parts.count + this.hidden.length
  }

  removeFrom(vector: Float64Array): Float64Array {
    const { codes } = this.#parts
    const sums = groupSums(this.#parts, vector)
    for (let i = 0; i < vector.length; i++) vector[i] -= sums[codes[i]] / this.#partSizes[codes[i]]
    for (const direction of this.hidden) addScaled(vector, -dot(direction, vector), direction)
    return vector
  }

  /** Takes in what a solve failed to recover of a random vector, if that is a new null vector. */
  tryToAdd(schur: SparseSchur, lost: Float64Array): boolean {
    const candidate = this.removeFrom(this.removeFrom(lost))
    const length = norm(candidate)
    const curvature = dot(candidate, timesSymmetric(schur, candidate))
    const isNull = length > 1e-6 && curvature < NULL_QUOTIENT * dot(candidate, product(schur.diagonal, candidate))
    if (isNull) this.hidden.push(scale(candidate, 1 / length))
    return isNull
  }
}

interface Probed {
  readonly schur: SparseSchur
  readonly nulls: NullSpace
  readonly random: Random
}

/** Solves S y = S x for random x. Then x - y is the part of x that S cannot see. Undefined if the solve fails. */
function probe({ schur, nulls, random }: Probed, solver: ConjugateGradients, count: number, mostSteps: number) {
  const truths = range(count).map(() => schur.diagonal.map(() => random.normal()))
  const equations = truths.map((truth) => {
    const length = Math.sqrt(dot(truth, product(schur.diagonal, truth)))
    return {
      values: nulls.removeFrom(timesSymmetric(schur, truth)),
      aim: ACCURACY.aim * length,
      most: 1e3 * ACCURACY.aim * length,
    }
  })
  const steps = solver.solve(equations, mostSteps, true)
  if (steps === undefined) return undefined
  return { steps, lost: truths.map((truth, lane) => addScaled(truth, -1, equations[lane].values)) }
}

export interface SchurIteration {
  /** Roughly the plain multiplications that one solve among many is worth. */
  readonly cost: number
  /** Of S. It is an upper bound unless `rankIsExact`. */
  readonly rank: number
  readonly rankIsExact: boolean
  /** As `ConjugateGradients.solve`; false if it fails. */
  solve(equations: readonly Equation[], verify: boolean): boolean
}

/** Undefined where no preconditioner makes the iteration converge. The choice depends on the design alone. */
export function iterateOnSchur(layout: EffectLayout): SchurIteration | undefined {
  const schur = sparseSchur(layout)
  const nulls = new NullSpace(connectedParts(layout, schur))
  const probed = { schur, nulls, random: new Random('probe') }
  const simple = schur.isWide.includes(1)
    ? splitBy(schur, diagonalTriangle(schur.wholeDiagonal))
    : splitByOwnTriangle(schur)
  let solver = new ConjugateGradients(simple)
  let trial = probe(probed, solver, 2, MOST_SIMPLE_STEPS)
  if (!trial) {
    solver = new ConjugateGradients(splitBy(schur, factorGraphs(layout, schur)))
    trial = probe(probed, solver, 2, MOST_STEPS)
  }
  if (!trial) return undefined
  // The lanes make a multiplication about a third as dear as a plain one.
  const cost = ((trial.steps + 2) * solver.entries) / 3
  let rankIsExact = layout.others.length === 1
  while (trial && !rankIsExact && nulls.hidden.length < MOST_HIDDEN_NULLS) {
    rankIsExact = trial.lost.filter((lost) => nulls.tryToAdd(schur, lost)).length < trial.lost.length
    if (!rankIsExact) trial = probe(probed, solver, LANES, MOST_STEPS)
  }
  return {
    cost,
    rank: layout.otherLevels - nulls.dimension,
    rankIsExact,
    solve(equations, verify) {
      // Rounding leaves a little of b where no solution can reach it.
      for (const { values } of equations) nulls.removeFrom(values)
      return solver.solve(equations, MOST_STEPS, verify) !== undefined
    },
  }
}
