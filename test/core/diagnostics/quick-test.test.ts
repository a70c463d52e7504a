import { beforeAll, describe, expect, test, vi } from 'vitest'
import { biasOfCv1 } from '../../../src-core/estimators/least-squares/slow-bootstrap.ts'
import { chooseTest } from '../../../src-core/diagnostics/verdict-rules.ts'
import { tracesOf } from '../../../src-core/inference/least-squares/satterthwaite.ts'
import { cv1Parts } from '../../../src-core/linear/design.ts'
import { Random } from '../../../src-core/numerics/random.ts'
import { analysisFacts } from '../../../src-core/report/facts.ts'
import { examined, leastSquaresFit, run, specFor, tableFrom, upTo } from '../support/samples.ts'

// Small data stand for large: every bootstrap is said to take two minutes, and every jackknife a few seconds.
vi.mock('../../../src-core/inference/wild/run-draws.ts', async (original) => ({
  ...(await original()),
  cheapestStrategy: () => ({ cost: 1.8e11 }),
}))
vi.mock('../../../src-core/linear/jackknife.ts', async (original) => ({
  ...(await original()),
  leavesOutQuickly: () => false,
}))

const MODEL = 'y ~ x | worker + g + year'

function matched(years, firms = 350) {
  const random = new Random('matched', years)
  return upTo(Math.round(8000 / years)).flatMap((worker) => {
    let g = random.below(firms)
    return upTo(years).map((year) => {
      if (random.uniform() < 0.15) g = random.below(firms)
      return { y: random.normal(), x: random.normal(), worker, g, year }
    })
  })
}

let rows
beforeAll(() => {
  rows = matched(10)
})

test('with hundreds of effective clusters a slow bootstrap gives way, and is offered with its time', () => {
  const { verdict, tests } = run(rows, MODEL)
  expect(verdict).toMatchObject({ method: 'cv1', grade: 'reliable', slower: { method: 'wcr-s' } })
  expect(verdict.reasons.join(' ')).toMatch(/about 2 minutes.*add WCR-S/)
  expect(Object.keys(tests)).toEqual(['classical', 'hc1', 'cv1', 'cv1-gstar'])
})

describe('several outcomes', () => {
  const both = (options) =>
    run(
      rows.map((row, i) => ({ ...row, y2: row.y + Math.sin(i) })),
      MODEL.replace('y', 'c(y, y2)'),
      options,
    )

  test('do not wait for the slow bootstrap: Holm adjusts the quick test', () => {
    const { outcomes, adjustedTest, warnings } = both()
    expect(adjustedTest).toBe('cv1')
    expect(outcomes.filter(({ tests }) => 'wcr' in tests)).toEqual([])
    const [low, high] = outcomes.toSorted((a, b) => a.tests.cv1.p - b.tests.cv1.p)
    const holm = Math.min(1, 2 * low.tests.cv1.p)
    expect([low.adjusted, high.adjusted]).toEqual([{ holm }, { holm: Math.max(holm, high.tests.cv1.p) }])
    expect(warnings.join(' ')).toMatch(/Romano-Wolf.*add this test: .*WCR/)
    expect(warnings.join(' ')).not.toContain('does not suit')
  })

  test('get Romano-Wolf p-values when it is asked for', () => {
    const { outcomes, adjustedTest, warnings } = both({ methods: ['wcr'], draws: 99 })
    expect(adjustedTest).toBe('wcr')
    expect(outcomes.map(({ adjusted }) => adjusted.romanoWolf)).toEqual([expect.any(Number), expect.any(Number)])
    expect(warnings.join(' ')).not.toMatch(/Romano-Wolf|does not suit/)
  })
})

test('the bootstrap stays where the clusters are worth too few, however slow it is', () => {
  const facts = examined(tableFrom(rows), specFor(MODEL)).facts()
  const worth = (gStar) => ({ ...facts, df: gStar - 1, gStar: { independent: gStar, correlated: gStar } })
  expect([199, 200].map((gStar) => chooseTest(worth(gStar)).method)).toEqual(['wcr-s', 'cv1'])
})

test('it also stays in a short panel, where counting the worker effects in k nearly doubles the variance', () => {
  const facts = examined(tableFrom(matched(2)), specFor(MODEL)).facts()
  expect(facts.slowBootstrap.usualBiases[0]).toBeGreaterThan(1.5)
  expect(chooseTest(facts).method).toBe('wcr-s')
})

test.each([2, 10])('one draw of signs finds the bias of CV1 (%d years)', (years) => {
  const { design } = leastSquaresFit(tableFrom(matched(years)), specFor(MODEL))
  const [direction] = design.directions
  const exact = cv1Parts(design)[0].multiplier * tracesOf(design, direction).trace
  expect(Math.abs(biasOfCv1(design, direction) / exact - 1)).toBeLessThan(0.02)
})

test('a large model leaves out the slow diagnostics only when nothing but immediate tests is asked for', () => {
  const few = matched(10, 60).slice(0, 3000)
  const [brief, full] = [['cv1'], ['cv1', 'cv3']].map((methods) => run(few, MODEL, { methods }))
  expect(Object.keys(brief.diagnostics.clusters[0])).toEqual(['id', 'size', 'partialLeverage'])
  expect(full.diagnostics.clusters[0]).toHaveProperty('estimateWithout')
  expect([brief.diagnostics.rho, full.diagnostics.rho]).toEqual([undefined, expect.any(Number)])
  expect([brief.verdict, brief.tests.cv1]).toEqual([full.verdict, full.tests.cv1])
})

test.each([
  ['2sls', MODEL, { instrument: 'x = z' }],
  ['poisson', MODEL.replace('y', 'n'), {}],
])('so does %s, with the same verdict', (estimator, formula, options) => {
  const random = new Random('others')
  const few = matched(10, 60)
    .slice(0, 3000)
    .map((row) => ({ ...row, z: row.x + random.normal(), n: 1 + random.below(4) }))
  const [brief, full] = [['cv1'], ['cv1', 'cv3']].map((methods) =>
    run(few, formula, { estimator, methods, ...options }),
  )
  expect([brief.diagnostics.rho, full.diagnostics.rho]).toEqual([undefined, expect.any(Number)])
  expect([brief.verdict, brief.tests.cv1]).toEqual([full.verdict, full.tests.cv1])
})

describe('other estimators', () => {
  const random = new Random('other estimators')
  const sample = upTo(4000).map((i) => {
    const [y, z1, z2, noise] = upTo(4).map(() => random.normal())
    const events = { b: +(y > 0), rare: +(y > 2.6), n: Math.floor(Math.exp(0.6 * y)) }
    return { g: i % 400, y, z1, z2, strong: z1 + z2 + y, weak: 0.08 * (z1 + z2) + y + noise, ...events }
  })

  test.each([
    ['y ~ weak', { instrument: 'weak = z1' }, 'anderson-rubin', 'anderson-rubin-wild', 2],
    ['y ~ strong', { instrument: 'strong = z1 + z2' }, 'cv1', 'wre', 8],
    ['b ~ z1', { estimator: 'logit' }, 'cv1', 'wcr-s', 8],
    ['n ~ z1', { estimator: 'poisson' }, 'cv1', 'wcr-s', 8],
  ])('%s with %o takes %s and offers %s', (formula, options, method, slower, minutes) => {
    const { verdict, tests } = run(sample, formula, options)
    expect(verdict).toMatchObject({ method, slower: { method: slower } })
    expect(verdict.reasons.join(' ')).toContain(`about ${minutes} minutes`)
    expect(Object.keys(tests).filter((id) => /^w|wild/.test(id))).toEqual([])
  })

  test.each([
    ['y ~ weak', { instrument: 'weak = z1 + z2' }, 'wre'],
    ['rare ~ z1', { estimator: 'logit' }, 'wcr-s'],
  ])('%s with %o keeps %s', (formula, options, method) => {
    const { verdict } = run(sample, formula, { ...options, methods: ['cv1'] })
    expect([verdict.method, verdict.slower]).toEqual([method, undefined])
  })
})

test('without the jackknife, a large logit still sees that one cluster has all the treated events', () => {
  const random = new Random('rare')
  const rare = upTo(24_000).map((i) => {
    const g = i % 600
    return { g, x: random.normal(), d: g % 2, b: +(random.uniform() < 0.2 && (g % 2 === 0 || g === 1)) }
  })
  const { likelihood } = examined(tableFrom(rare), specFor('b ~ d + x', { estimator: 'logit' })).facts()
  expect(likelihood).toMatchObject({ refits: 'slow', restsOnOneCluster: true })
})

test('the summary names no estimated rho where none was estimated', () => {
  const facts = new Map(analysisFacts({ result: run(rows, MODEL), spec: specFor(MODEL) }))
  expect(facts.get('Effective clusters')).toMatch(/^[\d.]+ at rho = 0$/)
})
