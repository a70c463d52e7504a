import { describe, expect, test } from 'vitest'
import { worded } from '../../../src-core/contract/message.ts'
import { checkDesign } from '../../../src-core/simulation/design-check.ts'
import { placeboLaws } from '../../../src-core/simulation/placebo.ts'
import { analyseAndVerify } from '../../../src-core/simulation/verification.ts'
import { checkSpecSchema, placeboSpecSchema } from '../../../src-core/spec/specs.ts'
import { expectClose, holds } from '../support/checks.ts'
import { inline, run, specFor, tableFrom, upTo } from '../support/samples.ts'
import { ESTIMATORS, staggered, studyRows } from './studies.ts'

const NEVER = Infinity
const TWO_WAY = 'y ~ d | g + t'
const mean = (values) => values.reduce((a, b) => a + b) / values.length
const startsOf = (treated, clusters = 24) => upTo(clusters).map((g) => (g < treated ? 2 + (g % 3) : NEVER))

describe.each(ESTIMATORS)('%s', (estimator) => {
  const rows = studyRows(1)
  const refusal = (data, options) => () => staggered(data, estimator, options)

  test('recovers the average effect exactly where there is no noise', () => {
    const exact = studyRows(1, { noise: 0 })
    const { estimate, preTrend } = staggered(exact, estimator, { by: 'event-time' })
    expectClose(estimate, mean(exact.filter(({ d }) => d).map(({ effect }) => effect)))
    expect(preTrend.tests.cv1.unavailable).toMatch(/numerically zero/)
  })

  test('counts the rows that cannot be compared, by cause', () => {
    const { n, clusters, sample } = staggered(studyRows(1, { starts: [0, 2, 2, 3, 4, 4] }), estimator)
    expect([n, clusters]).toEqual([20, 5])
    expect(sample.dropped).toEqual([
      { cause: 'their u is treated throughout', rows: 6 },
      { cause: 'no row with their t is untreated', rows: 10 },
    ])
  })

  test('says why it cannot run, and what to do', () => {
    const changed = (change) => rows.map((row) => ({ ...row, ...change(row) }))
    expect(refusal(changed(({ d, g, t }) => ({ d: g === 0 && t === 5 ? 0 : d })))).toThrow(/switches off.*before 5/)
    expect(refusal(changed(({ d }) => ({ d: 2 * d })))).toThrow(/0 or 1/)
    expect(refusal(changed(({ g }) => ({ d: +(g < 3) })))).toThrow(/both before and after/)
    expect(refusal(changed(({ t }) => ({ d: +(t > 2) })))).toThrow(/no comparison group/)
    expect(refusal(changed(({ g, t }) => ({ g: t % 2 ? g : 9 })))).toThrow(/more than one cluster/)
    expect(refusal(studyRows(1, { units: 2 }), { unit: undefined })).toThrow(/differs between rows.*: "u"/)
    expect(refusal(rows, { cluster: ['g', 't'] })).toThrow(/two-way/)
    expect(refusal(rows, { covariates: ['x'], param: ['d', 'x'] })).toThrow(/one treatment/)
    expect(() => run(rows, 'y ~ d | g', { estimator })).toThrow(/which column is time/)
  })

  test('adds the effects that the model lacks, and shows two-way fixed effects beside itself', () => {
    const bare = run(rows, 'y ~ d', { estimator, time: 't', methods: ['cv1'] })
    const twoWay = run(rows, TWO_WAY, { methods: ['cv1'] })
    expectClose(bare.estimate, staggered(rows, estimator).estimate)
    expectClose([bare.leastSquares.estimate, bare.leastSquares.se], [twoWay.estimate, twoWay.tests.cv1.se])
    expect(bare.warnings).toEqual([expect.stringMatching(/"g" and "t" were added/)])
    expect(bare.verdict.findings).toEqual([])
  })

  test.each([
    [1, 'ferman-pinto', 'caution'],
    [2, 'ferman-pinto', 'caution'],
    [6, 'wcr', 'caution'],
    [14, 'wcr', 'reliable'],
  ])('with %i of 24 clusters treated recommends %s, graded %s', (treated, method, grade) => {
    const { verdict, tests, estimate } = staggered(studyRows(2, { starts: startsOf(treated), people: 2 }), estimator, {
      methods: undefined,
      draws: 199,
    })
    expect(verdict).toMatchObject({ method, grade })
    expect(holds(tests[method].ci, estimate)).toBe(true)
    expect(Object.values(tests).filter(({ unavailable }) => unavailable)).toEqual([])
  })

  test('with one treated cluster, a design check finds that CV1 fails and Ferman-Pinto holds', async () => {
    const table = tableFrom(studyRows(3, { starts: startsOf(1), periods: 4 }))
    const analysis = specFor(TWO_WAY, { estimator, methods: ['cv1', 'recommended'] })
    const { runs } = await checkDesign(table, checkSpecSchema.parse({ analysis, reps: 400, draws: 99 }), inline)
    expect(runs[0].rates.cv1.rate).toBeGreaterThan(0.4)
    expect(Math.abs(runs[0].rates.recommended.rate - 0.055)).toBeLessThan(0.035)
  })

  test('placebo laws reject as often as analyses of the same laws do', async () => {
    // Cluster 0 enters after the laws start, so a law that falls on it drops it.
    const untreated = studyRows(4, { starts: Array(6).fill(NEVER), periods: 4 }).filter(({ g, t }) => g > 0 || t > 1)
    const {
      param,
      testing,
      null: _,
      gStarDf,
      ...model
    } = specFor('y ~ x | g + t', { estimator, time: 't', level: 0.6 })
    const spec = placeboSpecSchema.parse({ ...model, treated: [2], start: [2, 2], methods: ['cv1'] })
    const { runs } = await placeboLaws(tableFrom(untreated), spec, inline)
    const rejections = upTo(6).flatMap((first) =>
      upTo(first).map((second) => {
        const law = untreated.map((row) => ({ ...row, d: +([first, second].includes(row.g) && row.t >= 2) }))
        return +(staggered(law, estimator, { covariates: ['x'] }).tests.cv1.p <= 0.4)
      }),
    )
    expect(runs[0]).toMatchObject({ enumerated: true, reps: 15, rates: { cv1: { rate: mean(rejections) } } })
  })
})

test('verification measures the test that a staggered estimator recommends', () => {
  const table = tableFrom(studyRows(5, { starts: startsOf(8, 14), periods: 5 }))
  const { verdict } = worded(
    analyseAndVerify(table, specFor(TWO_WAY, { estimator: 'imputation', verify: true, draws: 199 })),
  )
  expect(Math.abs(verdict.verification.rate - 0.05)).toBeLessThan(0.015)
  expect(verdict.verification.usualRate).toBeGreaterThan(verdict.verification.rate)
})

test('imputation refuses a prediction that is not unique, and group-time counts the rows that it skips', () => {
  const rows = studyRows(1).filter(({ g, t }) => g !== 0 || t !== 1)
  expect(() => staggered(rows, 'imputation', { covariates: ['d:x'] })).toThrow(/do not determine/)
  expect(staggered(rows, 'group-time').warnings).toEqual([
    expect.stringMatching(/^4 treated rows.*just before the start/),
  ])
  expect(() => staggered(rows, 'group-time', { effects: ['job'] })).toThrow(/"job" is neither/)
  const allTreated = studyRows(1, { starts: [2, 3, 4, 4] })
  expect(() => staggered(allTreated, 'group-time', { comparison: 'never' })).toThrow(/no never-treated/)
})

describe('least squares', () => {
  const starts = [0, 1, ...upTo(12).map((g) => 3 + (g % 2)), ...Array(8).fill(NEVER)]
  const eventOf = ({ g, t }, first, last) => (g === 0 || g > 13 ? -1 : Math.max(first, Math.min(last, t - starts[g])))
  const rows = studyRows(6, { starts, periods: 7 }).map((row) => ({
    ...row,
    event: eventOf(row, -3, 4),
    pooled: eventOf(row, -2, 4),
    cohort: row.d && row.g > 0 ? starts[row.g] : 0,
  }))
  const settings = { weights: 'w', time: 't', methods: ['cv1', 'cv3-adjusted'] }
  const figures = ({ estimate, tests }) => [estimate, tests.cv1.se, tests['cv3-adjusted'].p ?? -1]
  const ownDummies = (term) => run(rows, `y ~ ${term} + x | g + t`, { ...settings, testing: 'each' })

  test('has an event study that equals its own dummies, and leaves the overall result as it is', () => {
    const options = { ...settings, by: 'event-time', leads: 3, lags: 4 }
    const { effects, preTrend, breakdown, ...overall } = run(rows, 'y ~ d + x | g + t', options)
    expect(overall).toEqual(run(rows, 'y ~ d + x | g + t', settings))
    expectClose(effects.flatMap(figures), ownDummies('factor(event, ref = -1)').each.flatMap(figures))
    expectClose(figures(preTrend), figures(ownDummies('factor(pooled, ref = -1)').each[0]))
    expect(breakdown.reference).toEqual({ at: -1 })
    expect(effects[0]).toMatchObject({ at: -3, pooled: 'earlier', clusters: 12, thin: false })
    expect(effects.at(-1)).toMatchObject({ at: 4, pooled: 'later', clusters: 1, thin: true })
  })

  test('has effects by cohort', () => {
    const { effects } = run(rows, 'y ~ d + x | g + t', { ...settings, by: 'cohort' })
    expect(effects.map(({ at }) => at)).toEqual([1, 3, 4])
    expectClose(effects.flatMap(figures), ownDummies('factor(cohort)').each.flatMap(figures))
  })

  test('shows no effect that the period effects would hide', () => {
    const { effects, breakdown } = run(studyRows(1, { starts: [2, 2, 3, 3, 4, 4] }), TWO_WAY, { by: 'event-time' })
    expect(effects).toEqual([])
    expect(breakdown.notes.join()).toMatch(/No effect is shown for event time -4, .* and 3/)
  })

  test("does not condemn a user's own leads and lags for one that is thin", () => {
    const { verdict, each } = ownDummies('factor(event, ref = -1)')
    expect(verdict.grade).toBe('caution')
    expect(verdict.reasons[0]).toMatch(/^1 of the 7 coefficients rests on only 1 treated cluster/)
    expect(each.map((one) => /Only 1 of/.test(one.verdict.reasons.join()))).toEqual([...Array(6).fill(false), true])
  })

  test('is decomposed into two-by-two comparisons, each the fit on its own subsample', () => {
    const { estimate, diagnostics } = run(rows, TWO_WAY, { methods: ['cv1'] })
    const { decomposition, pairs } = diagnostics.staggered
    expect(Object.keys(decomposition)).toHaveLength(4)
    expectClose(
      Object.values(decomposition).reduce((sum, part) => sum + part.weight * part.estimate, 0),
      estimate,
    )
    const early = rows.filter(({ g, t }) => [1, 4].includes(starts[g]) && t >= 1)
    expectClose(
      pairs.find(({ treated, control }) => treated === '4' && control === '1').estimate,
      run(early, TWO_WAY, { methods: ['cv1'] }).estimate,
    )
  })

  test.each([
    ['has gaps', rows.slice(1), TWO_WAY, {}],
    ['weigh the same', rows, TWO_WAY, { weights: 'w' }],
    ['other terms', rows, 'y ~ d + x | g + t', {}],
  ])('keeps its weights, and says why it has no decomposition: %s', (reason, data, formula, options) => {
    const { staggered: weights } = run(data, formula, { methods: ['cv1'], ...options }).diagnostics
    expect(weights.noDecomposition).toContain(reason)
    expect([weights.decomposition, weights.treatedCells]).toEqual([undefined, data.filter(({ d }) => d).length])
  })

  test('with negative weights is replaced in one step, on the units that take up the treatment', () => {
    const counties = studyRows(7, { starts: [1, 1, 2, 2, 3, 3, 5, 5], units: 2, periods: 8 })
    const formula = 'y ~ d | u + t'
    const before = run(counties, formula, { methods: ['cv1'] })
    const [{ id, fix }] = before.verdict.findings
    expect([id, fix.changes]).toEqual(['negative-weights', { estimator: 'imputation', time: 't', unit: 'u' }])
    const after = run(counties, formula, { methods: ['cv1'], ...fix.changes })
    expect(after.verdict.findings).toEqual([])
    expectClose(after.leastSquares.estimate, before.estimate)
  })
})
