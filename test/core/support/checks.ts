import { expect } from 'vitest'

/** Compares numbers, or arrays of them, to a relative tolerance. */
export function expectClose(actual, expected, tolerance = 1e-8) {
  if (typeof expected !== 'number') {
    expect(actual).toHaveLength(expected.length)
    return Array.from(expected).forEach((value, i) => expectClose(actual[i], value, tolerance))
  }
  if (actual === expected) return
  // Arithmetic would take null for zero, and any number is within a relative tolerance of infinity.
  expect(actual).toBeTypeOf('number')
  if (Math.abs(expected) === Infinity) return expect(actual).toBe(expected)
  expect(Math.abs(actual - expected), `${actual} against ${expected}`).toBeLessThanOrEqual(
    tolerance * Math.max(Math.abs(expected), 1e-3),
  )
}

/** The ends of a confidence set in order, infinite where it is unbounded. */
export const endsOf = (set) => set.flatMap(([low, high]) => [low ?? -Infinity, high ?? Infinity])

/** Fails with the reason if a test gave no p-value, so that two refusals never pass for agreement. */
export function expectAnswered(answer, id) {
  expect(answer.unavailable, id).toBeUndefined()
  expect(answer.p, id).toBeTypeOf('number')
}

export const holds = (set, value) =>
  set.some(([low, high]) => (low ?? -Infinity) <= value && value <= (high ?? Infinity))

/** A confidence set must hold exactly the nulls whose p exceeds alpha: on both sides of each end, between, and far out. */
export function expectInverts(set, pAt, alpha, estimate, unit, step = 1e-5) {
  const ends = set.flat().filter((end) => end !== null)
  const probes = [
    ...ends.flatMap((end) => [end - step * unit, end + step * unit]),
    ...[-300, -3.1, 0.4, 2.3, 300].map((units) => estimate + units * unit),
  ]
  for (const value of probes)
    expect(holds(set, value), `at ${value} in ${JSON.stringify(set)}`).toBe(pAt(value) > alpha + 1e-12)
}

/** The models on which fast and literal code are compared. */
export const MODELS = [
  { name: 'no effects', formula: 'y ~ x + c', regressors: ['x', 'c'] },
  { name: 'weights', formula: 'y ~ x + c', regressors: ['x', 'c'], weights: 'w' },
  {
    name: 'cluster and period effects',
    formula: 'y ~ d + c | g + t',
    regressors: ['d', 'c'],
    effects: ['g', 't'],
    nested: ['g'],
  },
  {
    name: 'weights and a large crossing effect',
    formula: 'y ~ x + c | job + g',
    regressors: ['x', 'c'],
    effects: ['job', 'g'],
    nested: ['g'],
    weights: 'w',
  },
  {
    name: 'three sets, one finer than clusters',
    formula: 'y ~ x + d | person + job + t',
    regressors: ['x', 'd'],
    effects: ['person', 'job', 't'],
    nested: ['person'],
    weights: 'w',
  },
]
