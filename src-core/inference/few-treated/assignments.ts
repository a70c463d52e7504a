import { countArrangements, eachArrangement } from '../../numerics/combinatorics.ts'
import type { Random } from '../../numerics/random.ts'

export interface Assignments {
  readonly total: number
  readonly enumerated: boolean
  /** The same array each time, rearranged. */
  readonly all: Iterable<Int32Array>
}

function* actualThenRandom(actual: Int32Array, total: number, random: Random): Generator<Int32Array> {
  const assignment = actual.slice()
  yield assignment
  for (let draw = 1; draw < total; draw++) yield random.shuffle(assignment)
}

/** Every distinct way to deal the paths to the clusters, if they fit in the draws. The actual one always counts. */
export function assignments(actual: Int32Array, draws: number, random: () => Random): Assignments {
  const total = countArrangements(actual)
  if (total <= draws) return { total, enumerated: true, all: eachArrangement(actual) }
  return { total: draws, enumerated: false, all: actualThenRandom(actual, draws, random()) }
}
