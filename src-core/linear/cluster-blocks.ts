import { addGroupDots, subtractByGroup } from '../numerics/group-sums.ts'
import { eachAlone } from '../numerics/grouping.ts'
import { perObject } from '../numerics/memo.ts'
import { addRow, rowDot, selectRows, type SparseRows } from '../numerics/sparse.ts'
import { addScaled, dotAt, range, zeros } from '../numerics/vectors.ts'
import type { Absorber, EffectSolver } from './absorber.ts'
import type { Span } from './shared-span.ts'

/** The rows of each cluster, grouped by their level of the main fixed effect. */
interface Stays {
  readonly ofRow: Int32Array
  /** Cluster g has the stays from `starts[g]` up to `starts[g + 1]`. */
  readonly starts: Int32Array
  /** Of each stay's level: its whole weight, and its row among the `overlaps`. */
  readonly weights: Float64Array
  readonly overlapRows: Int32Array
  readonly overlaps: SparseRows
}

/** Copies of the overlaps are read in order, which is several times faster. They may take this many entries a row. */
const MOST_COPIED = 8

function overlapsOfStays({ others, overlaps, rootWeights }: Absorber, levels: Int32Array) {
  const copied = others.length > 0 && selectRows(overlaps, levels, MOST_COPIED * rootWeights.length)
  return copied ? { overlaps: copied, overlapRows: eachAlone(levels.length).codes } : { overlaps, overlapRows: levels }
}

function findStays(absorber: Absorber, rowStarts: Int32Array): Stays {
  const { main, mainWeights, rootWeights } = absorber
  const ofRow = new Int32Array(rootWeights.length)
  const levels = new Int32Array(rootWeights.length)
  const starts = new Int32Array(rowStarts.length)
  const latest = new Int32Array(mainWeights.length).fill(-1)
  let count = 0
  for (let g = 0; main && g + 1 < rowStarts.length; g++) {
    for (let i = rowStarts[g]; i < rowStarts[g + 1]; i++) {
      const level = main.codes[i]
      if (latest[level] < starts[g]) {
        latest[level] = count
        levels[count] = level
        count++
      }
      ofRow[i] = latest[level]
    }
    starts[g + 1] = count
  }
  const weights = zeros(count).map((_, stay) => mainWeights[levels[stay]])
  return { ofRow, starts, weights, ...overlapsOfStays(absorber, levels.slice(0, count)) }
}

const staysOf = perObject((absorber: Absorber) => perObject((rowStarts: Int32Array) => findStays(absorber, rowStarts)))

/** Cluster g holds the rows from `starts[g]` up to `starts[g + 1]`. */
export interface BlockedSpan extends Span {
  readonly starts: Int32Array
}

export interface BlockRequest {
  readonly cluster: number
  /** The length of an error in the result that would do no harm. */
  readonly slack: number
}

/** Products with I - P_gg, where P_gg is a cluster's diagonal block of the hat matrix. */
export class ClusterBlocks {
  readonly solver: EffectSolver
  readonly #span: BlockedSpan
  readonly #stays: Stays
  readonly #staySums: Float64Array
  readonly #effects: Float64Array[]

  constructor(span: BlockedSpan, solver: EffectSolver) {
    this.solver = solver
    this.#span = span
    this.#stays = staysOf(span.absorber)(span.starts)
    this.#staySums = zeros(this.#stays.weights.length)
    this.#effects = range(solver.batch).map(() => zeros(span.absorber.otherLevels))
  }

  /** out = (I - P_gg) vector on the rows of each of up to `solver.batch` clusters. */
  apply(requests: readonly BlockRequest[], vector: Float64Array, out: Float64Array): void {
    const { absorber, starts, basis } = this.#span
    const sums = requests.map(({ cluster, slack }, lane) => {
      const from = starts[cluster]
      const rows = starts[cluster + 1] - from
      const length = this.solver.isExact ? 0 : Math.sqrt(dotAt(vector, from, vector, from, rows))
      return { values: this.#sum(cluster, vector, this.#effects[lane]), length, slack }
    })
    if (absorber.others.length > 0) this.solver.solve(sums)
    requests.forEach(({ cluster }, lane) => {
      const from = starts[cluster]
      const to = starts[cluster + 1]
      for (let i = from; i < to; i++) out[i] = vector[i]
      if (absorber.main) this.#subtractEffects(cluster, this.#effects[lane], out)
      for (const column of basis) addScaled(out, -dotAt(column, from, vector, from, to - from), column, from, to)
    })
  }

  /** Keeps the cluster's sums on the main set, and gives Z'M v_g. */
  #sum(cluster: number, vector: Float64Array, effects: Float64Array): Float64Array {
    const { main, rootWeights, others } = this.#span.absorber
    if (!main) return effects
    const from = this.#span.starts[cluster]
    const to = this.#span.starts[cluster + 1]
    const { ofRow, starts, overlaps, overlapRows } = this.#stays
    const sums = this.#staySums
    for (let stay = starts[cluster]; stay < starts[cluster + 1]; stay++) sums[stay] = 0
    addGroupDots(ofRow, rootWeights, vector, sums, from, to)
    if (others.length === 0) return effects
    effects.fill(0)
    for (const codes of others) addGroupDots(codes, rootWeights, vector, effects, from, to)
    for (let stay = starts[cluster]; stay < starts[cluster + 1]; stay++)
      addRow(overlaps, overlapRows[stay], -sums[stay], effects)
    return effects
  }

  #subtractEffects(cluster: number, effects: Float64Array, out: Float64Array): void {
    const { rootWeights, others } = this.#span.absorber
    const from = this.#span.starts[cluster]
    const to = this.#span.starts[cluster + 1]
    const { ofRow, starts, weights, overlaps, overlapRows } = this.#stays
    const means = this.#staySums
    for (let stay = starts[cluster]; stay < starts[cluster + 1]; stay++) {
      means[stay] /= weights[stay]
      if (others.length > 0) means[stay] -= rowDot(overlaps, overlapRows[stay], effects)
    }
    subtractByGroup(out, ofRow, rootWeights, means, from, to)
    for (const codes of others) subtractByGroup(out, codes, rootWeights, effects, from, to)
  }
}
