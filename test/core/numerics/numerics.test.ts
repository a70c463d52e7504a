import * as fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { binomial, countArrangements, eachArrangement, subsetAt } from '../../../src-core/numerics/combinatorics.ts'
import { fUpperTail, tCritical, tUpperTail } from '../../../src-core/numerics/distributions.ts'
import { cross, eachAlone, groupByValue } from '../../../src-core/numerics/grouping.ts'
import { Random } from '../../../src-core/numerics/random.ts'
import { expectClose } from '../support/checks.ts'
import { distinct, total } from '../support/literal.ts'
import { upTo } from '../support/samples.ts'

describe('distributions', () => {
  test('match the closed forms, far into the tail', () => {
    for (const t of [0.001, 0.7, 3, 1e4]) {
      expectClose(tUpperTail(t, 1) / (Math.atan(1 / t) / Math.PI), 1, 1e-12)
      expectClose(fUpperTail(t, 2, 9) / (1 + (2 * t) / 9) ** -4.5, 1, 1e-12)
    }
  })

  test('critical values invert the tail at any degrees of freedom', () => {
    for (const df of [0.033, 0.7, 5, 1e7]) expectClose(tUpperTail(tCritical(0.025, df), df), 0.025, 1e-9)
    expectClose(tCritical(0.025, 1), Math.tan(0.475 * Math.PI), 1e-11)
    expect(tCritical(0.025, 0.001)).toBe(Infinity)
  })
})

describe('random streams', () => {
  test('depend on their keys alone', () => {
    const words = (...keys) => ((random) => upTo(4).map(() => random.word()))(new Random(...keys))
    expect(words(1, 'wcr')).toEqual(words(1, 'wcr'))
    expect(words(1, 'wcr')).not.toEqual(words(1, 'wcu'))
    expect(words(1)).not.toEqual(words(11))
  })

  test('normals have the right tails', () => {
    const random = new Random('normal')
    const draws = Float64Array.from({ length: 2e6 }, () => random.normal())
    for (const cut of [-3.6, -2, -0.5, 0, 0.2, 1, 2.5, 3.6]) {
      const expected = tUpperTail(cut, 1e8)
      const share = draws.filter((draw) => draw > cut).length / draws.length
      expect(Math.abs(share - expected)).toBeLessThan(4 * Math.sqrt((expected * (1 - expected)) / draws.length))
    }
  })

  test.each([1, 2, 3, 40])('a squared chi with %d dimensions has that mean and twice that variance', (dimensions) => {
    const random = new Random('chi')
    const squares = upTo(100_000).map(() => random.chi(dimensions) ** 2)
    expectClose(total(squares) / squares.length, dimensions, 0.02)
    expectClose(total(squares.map((square) => (square - dimensions) ** 2)) / squares.length, 2 * dimensions, 0.05)
  })
})

test('grouping and crossing number the values in ascending order, by table or by sorting', async () => {
  const values = fc.oneof(fc.integer({ min: -3, max: 3 }), fc.integer(), fc.double({ min: 0.1, max: 9, noNaN: true }))
  await fc.assert(
    fc.property(fc.array(fc.tuple(values, values), { minLength: 1, maxLength: 150, size: 'max' }), (pairs) => {
      const [a, b] = [0, 1].map((side) =>
        groupByValue(
          Float64Array.from(pairs, (pair) => pair[side]),
          eachAlone(pairs.length).codes,
        ),
      )
      const ranks = (items) => items.map((item) => distinct(items).indexOf(item))
      expect([...a.codes]).toEqual(ranks(pairs.map(([first]) => first)))
      expect([...cross(a, b).codes]).toEqual(ranks(pairs.map((_, i) => a.codes[i] * 1000 + b.codes[i])))
    }),
    { seed: 1, numRuns: 40 },
  )
})

test('subsets and arrangements are each listed once', () => {
  expect(new Set(upTo(binomial(7, 3)).map((place) => subsetAt(place, 7, 3).join())).size).toBe(35)
  const items = Int32Array.of(2, 0, 1, 0, 0)
  expect(new Set(Array.from(eachArrangement(items), (order) => order.join())).size).toBe(20)
  expect(countArrangements(items)).toBe(20)
})
