import { ownWorkspace, type Workspace } from './kernels.ts'
import { type Recurrence, type SplitSystem, VECTORS } from './split-system.ts'
import { sum } from './vectors.ts'

/** Right-hand sides that are solved together. One or two take a narrower route. */
export const LANES = 8

/** A right-hand side, with the error to aim at and the most that may be left. Both are near lengths in the norm of A. */
export interface Equation {
  readonly values: Float64Array
  readonly aim: number
  readonly most: number
}

/** The heap starts with one number a lane for the kernels to read, and one for them to write. */
const FACTORS = 0
const DOTS = LANES
const SLOTS = 2 * LANES
/** Less curvature than this is rounding error in the null space. */
const FLAT = 1e-14

type Stage = (lanes: number) => void

const doublesIn = ({ starts, columns }: Recurrence): number => Math.ceil(1.5 * columns.length) + starts.length + 2

/** Copies a recurrence into the heap. */
function stageAt({ heap, words, kernels }: Workspace, at: number, recurrence: Recurrence): Stage {
  const { starts, targets, columns, values } = recurrence
  const startsAt = 2 * (at + values.length)
  const targetsAt = startsAt + starts.length
  const sourcesAt = targetsAt + targets.length
  const rows = targets.length
  heap.set(values, at)
  words.set(starts, startsAt)
  words.set(targets, targetsAt)
  words.set(columns, sourcesAt)
  return (lanes) => kernels.recur(startsAt, targetsAt, sourcesAt, at, rows, SLOTS, lanes)
}

/** Preconditioned conjugate gradients on a positive semidefinite system. No lane's result depends on the others. */
export class ConjugateGradients {
  /** Multiplications in one step, for each lane. */
  readonly entries: number
  readonly #size: number
  readonly #space: Workspace
  readonly #stages: Stage[]
  #lanes = LANES

  constructor({ size, slots, backward, middle, forward, finish }: SplitSystem, allocate = ownWorkspace) {
    const recurrences = [backward, middle, forward, ...(finish ? [finish] : [])]
    const room = recurrences.map(doublesIn)
    const first = SLOTS + slots * LANES
    this.#size = size
    this.#space = allocate(first + sum(room))
    this.#stages = recurrences.map((rows, i) => stageAt(this.#space, first + sum(room.slice(0, i)), rows))
    this.entries = sum(recurrences.map(({ columns }) => columns.length)) + VECTORS.count * size
  }

  #at(vector: number): number {
    return SLOTS + vector * this.#size * this.#lanes
  }

  #view(vector: number): Float64Array {
    return this.#space.heap.subarray(this.#at(vector), this.#at(vector + 1))
  }

  #dots(left: number, right: number): number[] {
    this.#space.kernels.dotLanes(this.#at(left), this.#at(right), this.#size, this.#lanes, DOTS)
    return [...this.#space.heap.subarray(DOTS, DOTS + this.#lanes)]
  }

  #add(out: number, left: number, factors: number[], right: number): void {
    this.#space.heap.set(factors, FACTORS)
    this.#space.kernels.addLanes(this.#at(out), this.#at(left), FACTORS, this.#at(right), this.#size, this.#lanes)
  }

  /** From the direction to its image. */
  #multiply(): void {
    for (const stage of this.#stages) stage(this.#lanes)
  }

  /** image = C⁻¹ b. */
  #enter(equations: readonly Equation[]): Float64Array {
    const lanes = this.#lanes
    const image = this.#view(VECTORS.image).fill(0)
    equations.forEach(({ values }, lane) => {
      for (let i = 0; i < values.length; i++) image[i * lanes + lane] = values[i]
    })
    const [, , forward] = this.#stages
    forward(lanes)
    return image
  }

  /** Returns the steps taken and the squared residuals. */
  #iterate(equations: readonly Equation[], mostSteps: number): { steps: number; sizes: number[] } {
    const { direction, image, solution, residual } = VECTORS
    const aims = equations.map(({ aim }) => aim * aim)
    let sizes = this.#dots(residual, residual)
    let best = sizes
    let active = sizes.map((size, lane) => lane < aims.length && size > aims[lane])
    let steps = 0
    for (; steps < mostSteps && active.includes(true); steps++) {
      this.#multiply()
      const previous = sizes
      const curvatures = this.#dots(direction, image)
      const moving = active.map((goesOn, lane) => goesOn && curvatures[lane] > FLAT * previous[lane])
      const lengths = moving.map((moves, lane) => (moves ? previous[lane] / curvatures[lane] : 0))
      const opposites = lengths.map((length) => -length)
      this.#add(solution, solution, lengths, direction)
      this.#add(residual, residual, opposites, image)
      const next = this.#dots(residual, residual)
      const least = best.map((size, lane) => Math.min(size, next[lane]))
      // A residual that climbs again from close to its aim has met the rounding error in b.
      const isSpent = (lane: number): boolean => least[lane] < 1e6 * aims[lane] && next[lane] > 1e4 * least[lane]
      active = moving.map((moves, lane) => moves && next[lane] > aims[lane] && !isSpent(lane))
      const carried = active.map((goesOn, lane) => (goesOn ? next[lane] / previous[lane] : 0))
      this.#add(direction, residual, carried, direction)
      sizes = next
      best = least
    }
    return { steps, sizes }
  }

  /** The squared residuals of the solution in the direction's place, worked out afresh, since the running ones drift. */
  #trueSizes(equations: readonly Equation[]): number[] {
    const { image, residual } = VECTORS
    this.#view(residual).set(this.#enter(equations))
    this.#multiply()
    this.#add(residual, residual, Array<number>(this.#lanes).fill(-1), image)
    return this.#dots(residual, residual)
  }

  /**
   * Replaces up to LANES right-hand sides by solutions, and returns the steps taken. If any is not accurate enough, it
   * changes none and returns undefined. With `verify`, accuracy is judged from the solution itself.
   */
  solve(equations: readonly Equation[], mostSteps: number, verify: boolean): number | undefined {
    const lanes = equations.length > 2 ? LANES : 2
    this.#lanes = lanes
    const entered = this.#enter(equations)
    this.#view(VECTORS.residual).set(entered)
    this.#view(VECTORS.direction).set(entered)
    this.#view(VECTORS.solution).fill(0)
    const { steps, sizes } = this.#iterate(equations, mostSteps)
    this.#view(VECTORS.direction).set(this.#view(VECTORS.solution))
    const [backward] = this.#stages
    if (!verify) backward(lanes)
    const left = verify ? this.#trueSizes(equations) : sizes
    // An infinite bound belongs to values too large to square, which the caller refuses.
    if (!equations.every(({ most }, lane) => left[lane] <= most * most || !Number.isFinite(most))) return undefined
    const solutions = this.#view(VECTORS.unscaled)
    equations.forEach(({ values }, lane) => {
      for (let i = 0; i < values.length; i++) values[i] = solutions[i * lanes + lane]
    })
    return steps
  }
}
