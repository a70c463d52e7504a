// Randomized elimination on a graph Laplacian (Kyng and Sachdeva 2016; Gao, Kyng and Spielman 2023). Removing a node
// links all its neighbours; a random tree with the same expectation stands in for those links, so the factor stays
// sparse. Chains and trees, on which simple iterations crawl, are factored exactly.
import { positionOf } from './grouping.ts'
import { Random } from './random.ts'
import { SparseBuilder, type Triangle } from './sparse.ts'
import { range } from './vectors.ts'

export interface Edge {
  readonly to: number
  weight: number
}

export class LaplacianGraph {
  readonly #edges: Edge[][]
  /** Edges to nodes that are still in the graph, with repeats. */
  readonly #degrees: Int32Array
  readonly #removed: Uint8Array
  /** The stream only shapes a preconditioner, so it is the same in every run. */
  readonly #random = new Random('approximate Cholesky')

  constructor(nodes: number) {
    this.#edges = range(nodes).map(() => [])
    this.#degrees = new Int32Array(nodes)
    this.#removed = new Uint8Array(nodes)
  }

  link(a: number, b: number, weight: number): void {
    this.#edges[a].push({ to: b, weight })
    this.#edges[b].push({ to: a, weight })
    this.#degrees[a]++
    this.#degrees[b]++
  }

  /** Links the ends of a star as if its centre had been eliminated, and returns the star's total weight. */
  linkEnds(star: readonly Edge[]): number {
    const ends = star.toSorted((a, b) => a.weight - b.weight)
    let total = 0
    const upTo = ends.map(({ weight }) => {
      total += weight
      return total
    })
    for (let i = 0; i + 1 < ends.length; i++) {
      const rest = total - upTo[i]
      const drawn = Math.min(ends.length - 1, positionOf(upTo, upTo[i] + rest * this.#random.uniform()))
      this.link(ends[i].to, ends[Math.max(i + 1, drawn)].to, (ends[i].weight * rest) / total)
    }
    return total
  }

  /** Takes a node out, and returns one edge for each of its neighbours. */
  #remove(node: number): Edge[] {
    const merged = new Map<number, Edge>()
    for (const edge of this.#edges[node]) {
      if (this.#removed[edge.to]) continue
      this.#degrees[edge.to]--
      const earlier = merged.get(edge.to)
      if (earlier) earlier.weight += edge.weight
      else merged.set(edge.to, edge)
    }
    this.#removed[node] = 1
    this.#edges[node] = []
    return [...merged.values()]
  }

  /** Eliminates every node, always one of least degree. The last of each connected part gets a pivot of zero. */
  factor(): Triangle {
    const degrees = this.#degrees
    const order = new Int32Array(degrees.length)
    const pivots = new Float64Array(degrees.length)
    const later = new SparseBuilder(4 * degrees.length)
    // A node is queued anew when its degree changes, and its outdated entries are passed over.
    const byDegree = new Map<number, number[]>()
    let least = 0
    const queue = (node: number): void => {
      const waiting = byDegree.get(degrees[node])
      if (waiting) waiting.push(node)
      else byDegree.set(degrees[node], [node])
      least = Math.min(least, degrees[node])
    }
    degrees.forEach((_, node) => queue(node))
    for (let place = 0; place < order.length;) {
      const node = byDegree.get(least)?.pop()
      if (node === undefined) least++
      else if (!this.#removed[node] && degrees[node] === least) {
        const star = this.#remove(node)
        pivots[node] = this.linkEnds(star)
        for (const { to, weight } of star) {
          later.push(to, -weight)
          queue(to)
        }
        later.endRow()
        order[place] = node
        place++
      }
    }
    return { order, pivots, later: later.build() }
  }
}
