import { afterEach, expect, test, vi } from 'vitest'
import { Absorber } from '../../../src-core/linear/absorber.ts'
import { ClusterBlocks } from '../../../src-core/linear/cluster-blocks.ts'
import { onBlocks } from '../../../src-core/linear/jackknife.ts'
import { ConjugateGradients } from '../../../src-core/numerics/conjugate-gradients.ts'
import { eachAlone, groupByValue } from '../../../src-core/numerics/grouping.ts'
import { Random } from '../../../src-core/numerics/random.ts'
import { norm } from '../../../src-core/numerics/vectors.ts'
import { expectClose } from '../support/checks.ts'
import { literalModel } from '../support/literal.ts'
import { leastSquaresFit, run, specFor, tableFrom, upTo } from '../support/samples.ts'

/** Small models take the route of large ones once their S is said to be too dear to write out. */
const route = vi.hoisted(() => ({ iterates: true }))
vi.mock('../../../src-core/linear/schur.ts', async (original) => {
  const schur = await original()
  return { ...schur, formingCost: (layout) => (route.iterates ? Infinity : schur.formingCost(layout)) }
})
afterEach(() => {
  route.iterates = true
  vi.restoreAllMocks()
})

const groupingOf = (values) => groupByValue(Float64Array.from(values), eachAlone(values.length).codes)

function absorberOf(rows, effects, roots = rows.map(() => 1)) {
  const sets = effects.map((name) => groupingOf(rows.map((row) => row[name])))
  return new Absorber(Float64Array.from(roots), sets)
}

/** Workers who move between the firms of two separate markets. Clusters g hold whole firms. */
function movers(seed, { workers = 24, years = 4, firms = 6 } = {}) {
  const random = new Random('movers', seed)
  return upTo(workers).flatMap((worker) => {
    const anyFirm = () => firms * (worker % 2) + random.below(firms)
    let firm = anyFirm()
    return upTo(years).map((year) => {
      if (random.uniform() < 0.5) firm = anyFirm()
      const x = random.normal() + Math.sin(firm)
      const y = 0.2 * x + Math.cos(worker) + random.normal()
      const w = 10 ** (2 * random.uniform())
      return { y, x, c: random.normal(), w, worker, firm, year, age: year + (worker % 3), g: firm % 10 }
    })
  })
}

test.each([
  ['two sets', ['worker', 'firm'], {}],
  ['three sets', ['worker', 'firm', 'year'], {}],
  ['sets that repeat a trend, as age and year do', ['worker', 'firm', 'year', 'age'], {}],
  ['workers who meet too many firms to be written out', ['worker', 'firm'], { workers: 41, years: 26, firms: 20 }],
])('iteration gives the rank and residuals of dense dummies: %s', (_, effects, shape) => {
  const rows = movers(1, shape)
  const literal = literalModel(rows, { regressors: [], effects, weights: 'w' })
  const absorber = absorberOf(rows, effects, literal.roots)
  expect([absorber.factor, absorber.rank, absorber.rankIsExact]).toEqual([undefined, literal.rank, true])
  expectClose(absorber.remove(Float64Array.from(literal.y)), literal.residuals(literal.y), 1e-9)
})

test('a ring of firms, each linked to the next by one mover, is solved in few steps', () => {
  const firms = 3000
  const random = new Random('ring')
  const rows = upTo(firms).flatMap((firm) => [
    { worker: firm, firm, side: 1 },
    { worker: firm, firm: (firm + 1) % firms, side: -1 },
    { worker: firms + firm, firm, side: 0 },
  ])
  const y = Float64Array.from(rows, () => random.normal())
  const absorber = absorberOf(rows, ['worker', 'firm'])
  expect(absorber.rank).toBe(rows.length - 1)
  const solve = vi.spyOn(ConjugateGradients.prototype, 'solve')
  // The one residual direction goes round the ring.
  const around = rows.reduce((total, { side }, i) => total + side * y[i], 0) / (2 * firms)
  const errors = absorber.remove(y).map((residual, i) => Math.abs(residual - around * rows[i].side))
  expect(Math.max(...errors)).toBeLessThan(1e-9)
  expect(solve.mock.results[0].value).toBeLessThan(5)
})

test('a poorly connected graph with uneven weights gives what the dense factor gives', () => {
  const random = new Random('neighbours')
  const rows = upTo(1500).flatMap((worker) =>
    upTo(3).map((year) => ({ worker, year, firm: Math.floor(worker / 4) + random.below(3), y: random.normal() })),
  )
  const roots = rows.map(() => 10 ** (2 * random.uniform()))
  const [iterated, factored] = [true, false].map((iterates) => {
    route.iterates = iterates
    const absorber = absorberOf(rows, ['worker', 'firm', 'year'], roots)
    return { rank: absorber.rank, residuals: absorber.remove(Float64Array.from(rows, ({ y }) => y)) }
  })
  expect(iterated.rank).toBe(factored.rank)
  expectClose(iterated.residuals, factored.residuals, 1e-8)
})

test('a solve that stops short is refused', () => {
  const { solve } = ConjugateGradients.prototype
  const rows = movers(2)
  const absorber = absorberOf(rows, ['worker', 'firm'])
  expect(absorber.rank).toBeGreaterThan(0)
  vi.spyOn(ConjugateGradients.prototype, 'solve').mockImplementation(function (equations, _, verify) {
    return solve.call(this, equations, 2, verify)
  })
  expect(() => absorber.remove(Float64Array.from(rows, ({ y }) => y))).toThrow(/could not be removed accurately/)
})

test.each([
  [1, {}],
  [2, { weights: 'w' }],
  [3, { param: ['x', 'c'] }],
  [4, { cluster: ['worker'] }],
  [5, { cluster: ['g', 'year'] }],
])('every test is the same by iteration as by the dense factor (%d, %j)', (seed, options) => {
  const methods = ['cv1', 'cv2', 'cv3', 'cv3-adjusted', 'wcr', 'wcu', 'wcr-s', 'wcr-b', 'wr']
  const [iterated, factored] = [true, false].map((iterates) => {
    route.iterates = iterates
    const { k, tests } = run(movers(seed), 'y ~ x + c | worker + firm + year', { methods, draws: 99, ...options })
    const answered = Object.values(tests).filter((answer) => !answer.unavailable)
    return [k, ...answered.flatMap(({ statistic, p, df = 0, ci = [] }) => [statistic, p, df, ...ci.flat()])]
  })
  expect(factored.length).toBeGreaterThan(15)
  expectClose(iterated, factored, 1e-7)
})

test('the estimates without each cluster are those of refits', () => {
  const rows = movers(6)
  const literal = literalModel(rows, { regressors: ['x', 'c'], effects: ['worker', 'firm', 'year'] })
  const { clusters } = run(rows, 'y ~ x + c | worker + firm + year', { methods: ['cv3'] }).diagnostics
  expectClose(
    clusters.map(({ estimateWithout }) => estimateWithout),
    literal.estimatesWithout(literal.y).flat(),
    1e-7,
  )
})

test.each([
  [true, 0],
  [false, 0],
  [true, 1e-3],
  [false, 1e-3],
])(
  'the root for CV2 takes few steps in a large, only treated cluster (iterating: %s, noise: %d)',
  (iterates, noise) => {
    route.iterates = iterates
    const random = new Random('only treated')
    const rows = movers(7, { workers: 4000, years: 6, firms: 60 }).map((row) => ({
      ...row,
      g: row.firm % 5,
      d: +(row.firm % 5 === 2 && row.year > 2) + noise * random.normal(),
    }))
    const { design, residuals } = leastSquaresFit(tableFrom(rows), specFor('y ~ d + c | worker + firm + year'))
    const { apply } = ClusterBlocks.prototype
    let products = 0
    vi.spyOn(ClusterBlocks.prototype, 'apply').mockImplementation(function (...given) {
      if (++products > 250) throw new Error('The iteration does not end.')
      apply.apply(this, given)
    })
    const applied = (method, vector) => {
      products = 0
      return onBlocks(method, design.span, vector)
    }
    // Without noise, part of the direction lies in the null space, which only the root can ignore.
    const vector = noise > 0 ? design.directions[0] : residuals
    const solved = applied('solve', vector)
    const twice = applied('root', applied('root', vector))
    expect(norm(twice.map((value, i) => value - solved[i])) / norm(solved)).toBeLessThan(1e-6)
  },
)
