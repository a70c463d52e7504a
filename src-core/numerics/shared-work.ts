// Other threads may take some parts of a long calculation. The parts are fixed beforehand and each is worked out in the
// same way anywhere, so the result has the same bits on any number of threads.

export type WorkKind = 'leave-out' | 'forms' | 'columns' | 'solved-draws' | 'replications'

/** What a helper makes of a job's data: a function that does one part. Parts mostly come in ascending order. */
export type Work<Data, Result> = (data: Data) => (part: number) => Result

export interface Job {
  readonly id: number
  readonly kind: WorkKind
  readonly data: unknown
  readonly parts: number
  /** In shared memory: the number of parts that have been taken, and of those that helpers have delivered. */
  readonly counts: Int32Array
}

export interface Delivery {
  readonly job: number
  readonly part: number
  readonly result: unknown
}

/** Neither call may wait for the other threads. */
export interface Helpers {
  /** Hands the job to threads that call `helpWith`. Each of them will hold about this many bytes. */
  offer(job: Job, bytes: number): void
  collect(): Delivery | undefined
}

const TAKEN = 0
const DELIVERED = 1
/** A helper that takes this many times as long as the caller did for a part is given up for lost. */
const PATIENCE = 3
/** About half a second. */
const WORTH_HELPERS = 8e8

let helpers: Helpers | undefined
let lastId = 0

/** Lets long calculations use the helpers while `work` runs. */
export function withHelpers<Value>(given: Helpers | undefined, work: () => Value): Value {
  const earlier = helpers
  helpers = typeof SharedArrayBuffer === 'undefined' ? undefined : given
  try {
    return work()
  } finally {
    helpers = earlier
  }
}

/** Whether there are helpers, and this many multiplications would repay their start and set-up. */
export function repaysHelpers(multiplications: number): boolean {
  return helpers !== undefined && multiplications > WORTH_HELPERS
}

/** A copy in shared memory where there is any, so that sending it to many threads, or often, costs nothing. */
export function shared<T extends Float64Array | Int32Array | undefined>(array: T): T {
  if (!array) return array
  const Memory = typeof SharedArrayBuffer === 'undefined' ? ArrayBuffer : SharedArrayBuffer
  const buffer = new Memory(array.byteLength)
  const copy = array instanceof Float64Array ? new Float64Array(buffer) : new Int32Array(buffer)
  copy.set(array)
  return copy as T
}

function takePart({ counts, parts }: Job): number | undefined {
  const part = Atomics.add(counts, TAKEN, 1)
  return part < parts ? part : undefined
}

/** On a helper's thread. */
export function helpWith(job: Job, work: Work<never, unknown>, deliver: (delivery: Delivery) => void): void {
  if (Atomics.load(job.counts, TAKEN) >= job.parts) return
  const run = work(job.data as never)
  for (let part = takePart(job); part !== undefined; part = takePart(job)) {
    deliver({ job: job.id, part, result: run(part) })
    Atomics.add(job.counts, DELIVERED, 1)
    Atomics.notify(job.counts, DELIVERED)
  }
}

/** Does parts until none is left, and then any that a helper took and does not deliver. */
function* doBeside<Result>(job: Job, others: Helpers, run: (part: number) => Result): Generator<Result> {
  const done = new Map<number, Result>()
  let longest = 0
  const doHere = (part: number): void => {
    const started = Date.now()
    // The helpers are busy with this job, and cannot help with the steps of one part.
    done.set(
      part,
      withHelpers(undefined, () => run(part)),
    )
    longest = Math.max(longest, Date.now() - started)
  }
  for (let next = 0; next < job.parts;) {
    const delivered = Atomics.load(job.counts, DELIVERED)
    for (let delivery = others.collect(); delivery; delivery = others.collect())
      if (delivery.job === job.id && delivery.part >= next) done.set(delivery.part, delivery.result as Result)
    if (done.has(next)) {
      yield done.get(next) as Result
      done.delete(next)
      next++
      continue
    }
    const free = takePart(job)
    if (free !== undefined) doHere(free)
    else if (Atomics.wait(job.counts, DELIVERED, delivered, PATIENCE * longest) === 'timed-out') doHere(next)
  }
}

/** A job as other threads can take it. */
export interface Offer {
  readonly data: unknown
  /** Roughly the memory that a helper needs for it. */
  readonly bytes: number
}

function* resultsOf<Result>(
  kind: WorkKind,
  parts: number,
  run: (part: number) => Result,
  offer: () => Offer | undefined,
) {
  const others = helpers
  const offered = others && parts > 1 ? offer() : undefined
  if (!others || !offered) {
    for (let part = 0; part < parts; part++) yield run(part)
    return
  }
  lastId++
  const job = { id: lastId, kind, data: offered.data, parts, counts: shared(new Int32Array(2)) }
  others.offer(job, offered.bytes)
  try {
    yield* doBeside(job, others, run)
  } finally {
    Atomics.store(job.counts, TAKEN, parts)
  }
}

/** Hears how much of a long step is done. It may throw, to cancel. */
export type StepListener = (kind: WorkKind, share: number) => void

/** A step is long once it has taken this many milliseconds. */
const LONG_STEP = 300

let listener: StepListener | undefined

export function withStepListener<Value>(given: StepListener | undefined, work: () => Value): Value {
  const earlier = listener
  listener = given
  try {
    return work()
  } finally {
    listener = earlier
  }
}

/** The results of `run` for each part, in order. `offer` gives nothing where helpers would not repay their start. */
export function* inParts<Result>(
  kind: WorkKind,
  parts: number,
  run: (part: number) => Result,
  offer: () => Offer | undefined,
): Generator<Result> {
  const started = Date.now()
  let done = 0
  for (const result of resultsOf(kind, parts, run, offer)) {
    done++
    if (listener && Date.now() - started > LONG_STEP) listener(kind, done / parts)
    yield result
  }
}
