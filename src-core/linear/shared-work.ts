// Other threads may take some of the clusters of a long leave-out. The parts are fixed beforehand and each is worked
// out in the same way anywhere, so the result has the same bits on any number of threads.
import type { Grouping } from '../numerics/grouping.ts'
import { perObject } from '../numerics/memo.ts'
import { range, zeros } from '../numerics/vectors.ts'
import { Absorber } from './absorber.ts'
import { type BlockProblem, type Parts, partsOf } from './cluster-krylov.ts'
import { shared } from './portable.ts'

/** A problem as plain data in shared memory. */
export interface SharedJob extends Omit<BlockProblem, 'absorber'> {
  readonly effects: { readonly id: number; readonly rootWeights: Float64Array; readonly sets: readonly Grouping[] }
  readonly result: Float64Array
  /** For each part, 1 once a helper has done it; then the number of parts that have been taken. */
  readonly state: Int32Array
}

/** Hands the job to at most `wanted` other threads, each of which calls `helpWith`. It must not wait for them. */
export type Helpers = (job: SharedJob, wanted: number) => void

/** A helper that takes this many times as long as the caller did for a part is given up for lost. */
const PATIENCE = 3

let helpers: Helpers | undefined
let lastId = 0

/** Lets long leave-outs use the helpers while `work` runs. */
export function withHelpers<Value>(given: Helpers | undefined, work: () => Value): Value {
  const earlier = helpers
  helpers = typeof SharedArrayBuffer === 'undefined' ? undefined : given
  try {
    return work()
  } finally {
    helpers = earlier
  }
}

const sharedEffects = perObject(({ rootWeights, sets }: Absorber): SharedJob['effects'] => {
  lastId++
  return {
    id: lastId,
    rootWeights: shared(rootWeights),
    sets: sets.map(({ codes, count }) => ({ codes: shared(codes), count })),
  }
})

function* takeParts({ state }: SharedJob): Generator<number> {
  const count = state.length - 1
  for (let part = Atomics.add(state, count, 1); part < count; part = Atomics.add(state, count, 1)) yield part
}

/** Does parts until none is left, and then any that a helper took and does not deliver. */
function doBeside(job: SharedJob, parts: Parts, result: Float64Array): void {
  const left = new Set(range(parts.count))
  let longest = 0
  for (const part of takeParts(job)) {
    const started = Date.now()
    parts.run(part)
    left.delete(part)
    longest = Math.max(longest, Date.now() - started)
  }
  for (const part of left) {
    Atomics.wait(job.state, part, 0, PATIENCE * longest)
    const { from, to } = parts.rowsOf(part)
    if (Atomics.load(job.state, part) === 1) result.set(job.result.subarray(from, to), from)
    else parts.run(part)
  }
}

/** `isLong` says that helpers, if there are any, would repay their start. */
export function solveInParts(problem: BlockProblem, isLong: () => boolean): Float64Array {
  const result = zeros(problem.vector.length)
  const parts = partsOf(problem, result)
  if (!helpers || parts.count === 1 || !isLong()) {
    for (let part = 0; part < parts.count; part++) parts.run(part)
    return result
  }
  const { absorber, basis, vector, ...rest } = problem
  const job = {
    ...rest,
    effects: sharedEffects(absorber),
    basis: basis.map(shared),
    vector: shared(vector),
    result: shared(result),
    state: shared(new Int32Array(parts.count + 1)),
  }
  helpers(job, parts.count - 1)
  doBeside(job, parts, result)
  return result
}

let latest: { id: number; absorber: Absorber } | undefined

/** On a helper's thread. */
export function helpWith(job: SharedJob): void {
  const { effects, result, state } = job
  if (latest?.id !== effects.id) latest = { id: effects.id, absorber: new Absorber(effects.rootWeights, effects.sets) }
  const parts = partsOf({ ...job, absorber: latest.absorber }, result)
  for (const part of takeParts(job)) {
    parts.run(part)
    Atomics.store(state, part, 1)
    Atomics.notify(state, part)
  }
}
