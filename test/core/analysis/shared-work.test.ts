import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { analyse } from '../../../src-core/analysis/analyse.ts'
import { worded } from '../../../src-core/contract/message.ts'
import { formsWork } from '../../../src-core/inference/wild/linear-forms.ts'
import { runDraws } from '../../../src-core/inference/wild/run-draws.ts'
import { solvedDrawsWork } from '../../../src-core/inference/wild/solved-draws.ts'
import { planWeights } from '../../../src-core/inference/wild/weights.ts'
import { cv1Parts } from '../../../src-core/linear/design.ts'
import { leaveOutWork, solveInParts } from '../../../src-core/linear/leave-out-parts.ts'
import { columnsWork } from '../../../src-core/linear/weighted-terms.ts'
import { eachAlone } from '../../../src-core/numerics/grouping.ts'
import { Random } from '../../../src-core/numerics/random.ts'
import { helpWith, inParts, withHelpers } from '../../../src-core/numerics/shared-work.ts'
import { replicationsWork } from '../../../src-core/simulation/tasks.ts'
import { analyseAndVerify } from '../../../src-core/simulation/verification.ts'
import { onAllThreads } from '../../../src-main/engine/threads/helpers.ts'
import { leastSquaresFit, microRows, specFor, tableFrom, upTo } from '../support/samples.ts'

// So that these small models count as long.
vi.mock('../../../src-core/numerics/shared-work.ts', async (original) => ({
  ...(await original()),
  repaysHelpers: () => true,
}))

const WORK = {
  'leave-out': leaveOutWork,
  columns: columnsWork,
  forms: formsWork,
  'solved-draws': solvedDrawsWork,
  replications: replicationsWork,
}

/** A helper on this thread. It takes the first parts and loses `lost` of them, then does up to `most` more. */
function helper({ lost = 0, most = Infinity } = {}) {
  const deliveries = []
  const kinds = []
  return {
    kinds,
    offer(job) {
      const parts = Math.min(job.parts, lost + most)
      Atomics.add(job.counts, 0, Math.min(lost, parts))
      helpWith({ ...structuredClone(job), parts }, WORK[job.kind], (delivery) => {
        kinds.push(job.kind)
        deliveries.unshift(structuredClone(delivery))
      })
      Atomics.store(job.counts, 0, parts)
    },
    collect: () => deliveries.shift(),
  }
}

const table = tableFrom(microRows(1, 9))
const { design, residuals } = leastSquaresFit(table, specFor('y ~ x + c | job + t', { weights: 'w' }))

function leaveOut(method) {
  const { absorber, basis } = design.controls.span
  const problem = { absorber, basis, starts: design.frame.starts, solves: 1, method, vector: design.directions[0] }
  return solveInParts(problem, () => true)
}

/** The moments, and the next word of the stream. */
function bootstrap(strategy, distribution, draws, groups = design.frame.cluster) {
  const [direction] = design.directions
  const series = [residuals, direction].map((vector) => ({ direction, score: direction, residuals: vector }))
  const random = new Random(1)
  const plan = planWeights(distribution, groups.count, draws, () => random)
  const moments = []
  const keep = (batch) => void moments.push(...batch)
  runDraws({ span: design.span, series, groups, parts: cv1Parts(design) }, plan, false, keep, strategy)
  return { moments, next: random.word() }
}

const verified = () =>
  worded(analyseAndVerify(tableFrom(microRows(1, 6, 2, 4, 1)), specFor('y ~ x', { methods: ['cv1'], verify: true })))

describe.each([
  ['leave-out', 'a solve', () => leaveOut('solve')],
  ['leave-out', 'a root', () => leaveOut('root')],
  ['forms', 'six-point weights', () => bootstrap('dense', 'webb', 9000)],
  ['forms', 'normal weights', () => bootstrap('low-rank', 'normal', 9000)],
  ['forms', 'a weight for each row', () => bootstrap('low-rank', 'rademacher', 9000, eachAlone(design.frame.length))],
  ['columns', 'the matrix by columns', () => bootstrap('dense-by-column', 'rademacher', 99)],
  ['solved-draws', 'a solve a draw', () => bootstrap('by-draw', 'mammen', 50)],
])('%s: %s', (kind, _, work) => {
  const alone = work()

  test.each([
    ['does every part', {}],
    ['does some', { most: 2 }],
    ['loses some', { lost: 2, most: 1 }],
  ])('has the same bits with a helper that %s', (_, habits) => {
    const helpers = helper(habits)
    expect(withHelpers(helpers, work)).toEqual(alone)
    expect(helpers.kinds).toContain(kind)
  })
})

test('a verification is the same with a helper, and on real threads', () => {
  const helpers = helper({ lost: 1, most: 40 })
  const alone = verified()
  expect(alone.verdict.verification.laws.length).toBeGreaterThan(2)
  expect(withHelpers(helpers, verified)).toEqual(alone)
  expect(helpers.kinds).toContain('replications')
  expect(onAllThreads(verified, 2)).toEqual(alone)
})

test('a helper thread delivers its parts', () => {
  const { absorber, basis } = design.controls.span
  const effects = {
    id: 1,
    rootWeights: absorber.rootWeights,
    sets: absorber.sets.map(({ codes, count }) => ({ codes, count })),
  }
  const data = {
    span: { effects, basis },
    starts: design.frame.starts,
    solves: 1,
    method: 'solve',
    vector: design.directions[0],
  }
  const pause = new Int32Array(new SharedArrayBuffer(4))
  // The caller dawdles over each part, so the helper gets some however slowly it starts.
  const dawdle = (part) => void Atomics.wait(pause, 0, 0, 1000 + 1000 * part)
  const results = onAllThreads(() => [...inParts('leave-out', 9, dawdle, () => ({ data, bytes: 0 }))], 2)
  expect(results[8]).toEqual(leaveOutWork(data)(8))
}, 60_000)

test('helpers stop taking parts when the caller stops', () => {
  let offered
  const idle = { offer: (job) => (offered = job), collect: () => undefined }
  const firstTwo = () => {
    const [first, second] = inParts('forms', 9, String, () => ({ bytes: 0 }))
    return [first, second]
  }
  expect(withHelpers(idle, firstTwo)).toEqual(upTo(2).map(String))
  helpWith(offered, () => expect.unreachable('No part is left.'))
})

test('a long step says how far it has come, and can be cancelled there', () => {
  let clock = 0
  const slowClock = vi.spyOn(Date, 'now').mockImplementation(() => (clock += 1000))
  onTestFinished(() => slowClock.mockRestore())
  const spec = specFor('y ~ x | job', { methods: ['cv2'] })
  const labels = []
  analyse(table, spec, { onProgress: ({ label }) => labels.push(label) })
  expect(labels).toContainEqual(expect.stringMatching(/CV2.*: leaving out each cluster, 55%$/))
  const cancel = ({ label }) => expect(label, 'Cancelled').not.toContain('%')
  expect(() => analyse(table, spec, { onProgress: cancel })).toThrow('Cancelled')
})
