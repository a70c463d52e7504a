import { expect, test } from 'vitest'
import { Absorber } from '../../../src-core/linear/absorber.ts'
import { groupDots } from '../../../src-core/numerics/group-sums.ts'
import { eachAlone, groupByValue } from '../../../src-core/numerics/grouping.ts'
import { Random } from '../../../src-core/numerics/random.ts'
import { expectClose } from '../support/checks.ts'
import { literalModel } from '../support/literal.ts'
import { run, upTo } from '../support/samples.ts'

const groupingOf = (values) => groupByValue(Float64Array.from(values), eachAlone(values.length).codes)

test.each(upTo(8))(
  'sparse, disconnected and redundant sets give the rank and residuals of dense dummies (seed %d)',
  (seed) => {
    const random = new Random('absorb', seed)
    const rows = upTo(50).map((i) => {
      const [a, b] = [10 * (i % 2) + random.below(8), 10 * (i % 2) + random.below(6)]
      return {
        y: random.normal(),
        w: 10 ** (4 * random.uniform()),
        g: i % 2,
        a,
        b,
        c: seed % 2 ? a - b : random.below(4),
        coarse: Math.floor(a / 4),
      }
    })
    const effects = ['a', 'b', 'c', 'coarse']
    const literal = literalModel(rows, { regressors: [], effects, weights: 'w' })
    const absorber = new Absorber(
      Float64Array.from(literal.roots),
      effects.map((name) => groupingOf(rows.map((row) => row[name]))),
    )
    expect(absorber.rank).toBe(literal.rank)
    expectClose(absorber.remove(Float64Array.from(literal.y)), literal.residuals(literal.y), 1e-6)
  },
)

test('two sets of thousands of levels are removed by iteration, with their rank from the connected parts', () => {
  const random = new Random('large')
  const rows = upTo(40_000).map((i) => {
    const island = 10_000 * (i % 2)
    const [worker, firm, x] = [island + random.below(2500), island + random.below(1700), random.normal()]
    return { y: 2 * x + Math.sin(worker) + Math.cos(firm) + 0.01 * random.normal(), x, worker, firm, g: i % 8 }
  })
  const sets = ['worker', 'firm'].map((name) => groupingOf(rows.map((row) => row[name])))
  const ones = new Float64Array(rows.length).fill(1)
  const absorber = new Absorber(ones, sets)
  expect(absorber.factor).toBeUndefined()
  expect(absorber.rank).toBe(sets[0].count + sets[1].count - 2)
  const residual = absorber.remove(Float64Array.from(rows, ({ y }) => y))
  for (const set of sets) expect(Math.max(...groupDots(set, ones, residual).map(Math.abs))).toBeLessThan(1e-8)

  const { estimate, tests } = run(rows, 'y ~ x | worker + firm', {
    methods: ['cv1', 'wcr', 'pairs'],
    null: 2,
    draws: 99,
  })
  expectClose(estimate, 2, 1e-3)
  expect(tests.wcr.ci[0][0]).toBeLessThan(estimate)
  expect(tests.pairs.unavailable).toMatch(/too many/)
})
