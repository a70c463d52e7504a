import { expect, test } from 'vitest'
import { helpWith, solveInParts, withHelpers } from '../../../src-core/linear/shared-work.ts'
import { onAllThreads } from '../../../src-main/engine/threads/helpers.ts'
import { leastSquaresFit, microRows, specFor, tableFrom } from '../support/samples.ts'

const { design } = leastSquaresFit(tableFrom(microRows(1, 9)), specFor('y ~ x + c | job + t', { weights: 'w' }))

function solve(method) {
  const { absorber, basis } = design.controls.span
  const problem = { absorber, basis, starts: design.frame.starts, solves: 1, method, vector: design.directions[0] }
  return solveInParts(problem, () => true)
}

const taken = ({ state }) => state.length - 1

test.each(['solve', 'root'])('a helper that does all the parts gives the same bits: %s', (method) => {
  let done
  const helper = (job) => {
    helpWith(structuredClone(job))
    done = [...job.state.subarray(0, -1)]
  }
  expect(withHelpers(helper, () => solve(method))).toEqual(solve(method))
  expect(done).toEqual(Array(9).fill(1))
})

test('the parts that a helper took and never finished are done by the caller', () => {
  const dies = (job) => {
    job.result.fill(NaN)
    Atomics.add(job.state, taken(job), 4)
  }
  expect(withHelpers(dies, () => solve('solve'))).toEqual(solve('solve'))
})

test('threads that start too late to help change nothing', () => {
  expect(onAllThreads(() => solve('solve'), 2)).toEqual(solve('solve'))
})
