// p-values that hold the chance of any false rejection among several tests to alpha.
import { range } from '../numerics/vectors.ts'
import { TailCount } from './resampling/tail-count.ts'

/** No hypothesis is rejected before one that was tested ahead of it. */
function steppedDown(order: readonly number[], pAtStep: readonly number[]): number[] {
  const adjusted = order.map(() => 0)
  order.forEach((index, step) => {
    adjusted[index] = Math.min(1, Math.max(...pAtStep.slice(0, step + 1)))
  })
  return adjusted
}

/** Holm (1979). `family` counts also the tests that gave no p-value. */
export function holm(pValues: readonly number[], family = pValues.length): number[] {
  const order = range(pValues.length).sort((a, b) => pValues[a] - pValues[b])
  return steppedDown(
    order,
    order.map((index, step) => (family - step) * pValues[index]),
  )
}

/**
 * Romano and Wolf (2005), for statistics that are extreme when large. `draws[j]` are those of test j under its own
 * null, and all tests share the weights of each draw.
 */
export function romanoWolf(observed: readonly number[], draws: readonly Float64Array[]): number[] {
  const order = range(observed.length).sort((a, b) => observed[b] - observed[a])
  const largest = new Float64Array(draws[0].length).fill(-Infinity)
  const fromLast = order.toReversed().map((index) => {
    for (let draw = 0; draw < largest.length; draw++) largest[draw] = Math.max(largest[draw], draws[index][draw])
    const tally = new TailCount(observed[index], 'upper')
    tally.addAll(largest, 0, largest.length)
    return tally.p
  })
  return steppedDown(order, fromLast.reverse())
}
