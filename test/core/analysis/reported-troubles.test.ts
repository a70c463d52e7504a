// Kinds of input on which users of other programs have reported a crash, a mismatch or a silent wrong answer.
import { expect, test } from 'vitest'
import { Random } from '../../../src-core/numerics/random.ts'
import { expectClose, holds } from '../support/checks.ts'
import { literalModel } from '../support/literal.ts'
import { microRows, run, upTo } from '../support/samples.ts'

const rows = microRows(4, 8, 6, 12)
const WILD = ['wcr', 'wcu', 'wcr-s', 'wcu-s', 'wcr-v', 'wcu-v', 'wcr-b', 'wcu-b']

function generated(count, make) {
  const random = new Random('troubles', count)
  return upTo(count).map((i) => ({ y: random.normal(), x: random.normal(), ...make(i, random) }))
}

test('one cluster setting serves the fit and the bootstrap, and is stated with the result', () => {
  const { tests, clusterings } = run(rows, 'y ~ x', { methods: ['cv1', 'wcr'], wildWeights: 'rademacher' })
  expect(clusterings).toEqual([{ name: 'g', count: 8 }])
  expect(tests.wcr).toMatchObject({ statistic: tests.cv1.statistic, draws: 2 ** 8 })
})

test('with two sets of effects and 999,999 draws, seeds differ by about the stated simulation error', () => {
  const [first, second] = [1, 2].map(
    (seed) => run(rows, 'y ~ d | g + t', { methods: ['wcr'], draws: 999_999, seed }).tests.wcr,
  )
  expectClose(first.pSe, Math.sqrt((first.p * (1 - first.p)) / 999_999))
  expect(Math.abs(first.p - second.p)).toBeLessThan(5 * first.pSe)
})

test('four clusters are enumerated, with the smallest possible p and an offer of Webb weights', () => {
  const testWith = (wildWeights) => run(rows, 'y ~ x', { where: 'g < 4', methods: ['wcr'], wildWeights }).tests.wcr
  expect(testWith('rademacher')).toMatchObject({
    draws: 16,
    enumerated: true,
    notes: [expect.stringMatching(/1\/8\. Webb/)],
  })
  expect(testWith('auto')).toMatchObject({ draws: 1296, enumerated: true, weights: 'webb' })
})

test('effects as dummies change the standard error through k alone, and the rule is shown', () => {
  const [absorbed, dummies] = ['y ~ x | g', 'y ~ x + factor(g)'].map((formula) =>
    run(rows, formula, { methods: ['cv1'] }),
  )
  expect([absorbed.k, dummies.k]).toEqual([2, 9])
  expectClose(dummies.tests.cv1.se / absorbed.tests.cv1.se, Math.sqrt((rows.length - 2) / (rows.length - 9)))
  expect(absorbed.kRule).toMatch(/less 7 for effects nested/)
})

test('500 levels in 50 clusters are counted by a named convention', () => {
  const data = generated(2000, (i) => ({ id: i % 500, g: i % 50 }))
  const [nested, full] = ['nested', 'full'].map((feDof) => run(data, 'y ~ x | id', { feDof, methods: ['cv1'] }))
  expect([nested.k, full.k]).toEqual([2, 501])
  expect([nested.kRule, full.kRule]).toEqual([expect.stringContaining('reghdfe'), expect.stringContaining('areg')])
  expect(run(data, 'y ~ x | id + g', { methods: ['cv1'] }).k).toBe(2)
})

test('two-way clustering shows both counts and the degrees of freedom', () => {
  const { clusterings, tests, warnings } = run(rows, 'y ~ x', { cluster: ['g', 't'], methods: ['cv1'] })
  expect([clusterings.map(({ count }) => count), tests.cv1.df]).toEqual([[6, 8], 5])
  expect(warnings.join()).toContain('drawn by "t"')
})

test('absorbing an effect that crosses clusters leaves the bootstrap as it is with dummies', () => {
  const [absorbed, dummies] = ['y ~ x | job', 'y ~ x + factor(job)'].map(
    (formula) => run(rows, formula, { methods: WILD, draws: 499 }).tests,
  )
  for (const id of WILD) expect(absorbed[id].p).toBe(dummies[id].p)
})

test('an event study with every lead and lag drops the redundant one, and tests the rest singly and jointly', () => {
  const data = microRows(5, 16, 6, 12, 1).map((row) => ({ ...row, ever: row.g % 2 }))
  const { each, collinear, tests, warnings } = run(data, 'y ~ factor(t):ever + x | g + t', {
    testing: 'each',
    methods: ['cv1', 'wcr'],
    draws: 199,
  })
  expect([collinear, each.length, tests.wcr.restrictions]).toEqual([['t=5:ever'], 5, 5])
  expect(each.every((one) => one.tests.wcr.ci.length > 0)).toBe(true)
  expect(warnings.join()).toContain('relative to')
})

test('several sets of effects are accepted, and each is described', () => {
  expect(run(rows, 'y ~ x | g + t:job', { methods: ['wcr'] }).fixedEffects).toEqual([
    { name: 'g', levels: 8, nested: true },
    { name: 't:job', levels: new Set(rows.map(({ t, job }) => `${t} ${job}`)).size, nested: false },
  ])
})

test('a near-singular design is solved, and an exactly collinear term is named', () => {
  const data = rows.map((row) => ({ ...row, near: row.c + 1e-5 * row.w, copy: 100 * row.c }))
  const result = run(data, 'y ~ x + c + near + copy', { methods: ['wcr-b'] })
  expect(result.collinear).toEqual(['copy'])
  expectClose(result.tests['wcr-b'].ci, run(data, 'y ~ x + c + w', { methods: ['wcr-b'] }).tests['wcr-b'].ci, 1e-6)
})

test('effects stored as text or as numbers are the same categories', () => {
  const literal = literalModel(rows, { regressors: ['x'], effects: ['job'] })
  for (const recode of [(job) => `job ${job}`, (job) => 1.5 * job ** 2]) {
    expectClose(
      run(
        rows.map((row) => ({ ...row, job: recode(row.job) })),
        'y ~ x | job',
        { methods: ['wcr'] },
      ).estimate,
      literal.estimates(literal.y)[0],
    )
  }
})

test('group-specific slopes are fitted as written, and the jackknife copes with them', () => {
  const data = rows.map((row) => ({
    ...row,
    ...Object.fromEntries(upTo(8).map((g) => [`trend${g}`, row.g === g ? row.t : 0])),
  }))
  const literal = literalModel(data, {
    regressors: ['d', ...upTo(8).map((g) => `trend${g}`)],
    effects: ['g', 't'],
    nested: ['g'],
  })
  const { estimate, tests } = run(rows, 'y ~ d | g[t] + t', { methods: ['cv3', 'cv2'] })
  expectClose([estimate, tests.cv3.se], [literal.estimates(literal.y)[0], Math.sqrt(literal.cv3(literal.y)[0][0])])
  expectClose([tests.cv2.se, tests.cv2.df], Object.values(literal.cv2()))
})

test('every variant has a set, whatever the null, even one at the estimate', () => {
  const { estimate, tests } = run(rows, 'y ~ x', { methods: WILD, draws: 999 })
  for (const value of [estimate, estimate + 1e-12, 1e6]) {
    const moved = run(rows, 'y ~ x', { methods: WILD, draws: 999, null: value }).tests
    for (const id of WILD)
      expect([moved[id].ci, moved[id].p > 0.05]).toEqual([tests[id].ci, holds(tests[id].ci, value)])
  }
})

test('a set comes back for lopsided designs too', () => {
  for (const seed of upTo(20)) {
    const data = microRows(seed, 3 + (seed % 5), 2, 2, 3 * seed).map((row) => ({
      ...row,
      x: row.g === 0 ? 1 : 1e-4 * (seed % 2) * row.x,
    }))
    const { estimate, tests } = run(data, 'y ~ x', { methods: ['wcr'], draws: 499 })
    expect(holds(tests.wcr.ci, estimate)).toBe(true)
  }
})

test('60,000 weighted rows in 6 clusters need no cluster-sized matrix, for CV2 either', () => {
  const data = generated(60_000, (i, random) => ({ g: i < 42_000 ? 0 : 1 + (i % 5), w: 1 + random.uniform() }))
  const { tests } = run(data, 'y ~ x', { weights: 'w', methods: ['cv1', 'cv2', 'cv3', 'wcr'] })
  expect(tests.wcr.draws).toBe(9999)
  expect(tests.cv2.df).toBeLessThan(5)
  expect(tests.cv2.se).toBeLessThan(tests.cv3.se)
})

test('2,536 time effects beside cluster effects need no dense dummies', () => {
  const data = generated(50_720, (i) => ({ t: i % 2536, g: Math.floor(i / 2536) }))
  const { tests, k, diagnostics } = run(data, 'y ~ x | g + t', { methods: ['cv2', 'cv3', 'wcr-s'], draws: 999 })
  expect(k).toBe(2537)
  expectClose(tests.cv3.se / tests.cv2.se, 1, 0.05)
  expect(tests['wcr-s'].ci).toHaveLength(1)
  expectClose(
    diagnostics.clusters[3].estimateWithout,
    run(data, 'y ~ x | g + t', { where: 'g != 3', methods: ['cv1'] }).estimate,
  )
})

test('a variance of rounding error gives a reason and no p-value', () => {
  const saturated = run(rows, 'y ~ d + factor(g) + I(t >= 1)', {
    where: 'g < 2',
    methods: ['hc1', 'cv1', 'wcr', 'pairs'],
  })
  for (const id of ['cv1', 'wcr', 'pairs']) expect(saturated.tests[id].unavailable).toMatch(/numerically zero/)
  expect([saturated.tests.hc1.p > 0, saturated.coefficients[1].p, saturated.verdict.grade]).toEqual([
    true,
    undefined,
    'unreliable',
  ])
  const exact = run(
    rows.map((row) => ({ ...row, y: 0.1 + 0.3 * row.x })),
    'y ~ x',
    { methods: ['classical', 'cv3', 'wcu'] },
  )
  expect(Object.values(exact.tests).every((answer) => 'unavailable' in answer)).toBe(true)
})

test('a two-way variance that is not positive is explained, and its repair is optional and visible', () => {
  const options = { cluster: ['g', 't'], methods: ['cv1'] }
  const data = upTo(60)
    .map((seed) => microRows(seed, 4, 3).map((row) => ({ ...row, y: row.w })))
    .find((one) => 'unavailable' in run(one, 'y ~ x + c', options).tests.cv1)
  const [plain, repaired] = [false, true].map((repairTwoWay) => run(data, 'y ~ x + c', { ...options, repairTwoWay }))
  expect(plain.tests.cv1.unavailable).toMatch(/not positive.*repair/)
  expect(plain.warnings.join()).toContain('not positive semidefinite')
  expect(repaired.tests.cv1.notes[0]).toContain('repaired')
  expectClose(repaired.tests.cv1.se, repaired.coefficients[1].se)
})
