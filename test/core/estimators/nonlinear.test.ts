import { describe, expect, it } from 'vitest'
import { bootstrapDraws } from '../../../src-core/analysis/draws.ts'
import { expectClose, expectInverts } from '../support/checks.ts'
import { literalJackknife, literalLikelihood, modelRows } from '../support/literal-models.ts'
import { literalP } from '../support/literal.ts'
import { run, specFor, tableFrom } from '../support/samples.ts'

const rows = modelRows(1, 6, { smallest: 18 })
const sorted = (values) => [...values].map(Math.abs).sort((a, b) => a - b)

describe.each([
  { estimator: 'logit', outcome: 'b', regressors: ['x', 'c'] },
  { estimator: 'logit', outcome: 'b', regressors: ['d', 'c'], effects: ['g', 't'], weights: 'w' },
  { estimator: 'probit', outcome: 'b', regressors: ['x', 'c'], effects: ['t'], weights: 'w' },
  { estimator: 'poisson', outcome: 'n', regressors: ['d', 'x'], effects: ['g', 't'] },
])('$estimator on $regressors, effects $effects', (model) => {
  const { estimator, outcome, regressors, effects, weights } = model
  const formula = `${outcome} ~ ${regressors.join(' + ')}${effects ? ` | ${effects.join(' + ')}` : ''}`
  const options = { estimator, weights, wildWeights: 'rademacher', draws: 999, null: [0.1] }
  const literal = literalLikelihood(rows, model)

  it('has the estimate, CV1, CV3 and marginal effect of literal refits', () => {
    const { estimate, tests, marginalEffect } = run(rows, formula, { ...options, methods: ['cv1', 'cv3'] })
    const jackknife = literalJackknife(rows, (kept) => literalLikelihood(kept, model).estimate)
    expectClose([estimate, tests.cv1.se, tests.cv3.se], [literal.estimate, literal.se, jackknife], 1e-6)
    const effect = literal.marginalEffect()
    expectClose([marginalEffect.estimate, marginalEffect.se], [effect.estimate, effect.se], 1e-6)
  })

  it.each(['wcr', 'wcr-s', 'wcu', 'wcu-s'])('draws %s as its definition does', (id) => {
    const expected = literal.wild(id, 0.1)
    const { statistic } = bootstrapDraws(tableFrom(rows), specFor(formula, options), id)
    expectClose(sorted(statistic), sorted(expected.draws), 1e-5)
    expect(run(rows, formula, { ...options, tail: 'upper', methods: [id] }).tests[id].p).toBe(
      literalP(expected, 'upper'),
    )
  })
})

describe('a likelihood model', () => {
  const many = modelRows(2, 14, { smallest: 30, growth: 1 })
  const logit = (sample, formula, options = {}) =>
    run(sample, formula, { estimator: 'logit', methods: ['cv1'], ...options })

  it.each([
    ['logit', 'b ~ x + c | t'],
    ['poisson', 'n ~ d + x | g + t'],
  ])('gives the %s the set of nulls that a refit accepts', (estimator, formula) => {
    const at = (value) => run(many, formula, { estimator, methods: ['wcr-s'], draws: 199, null: [value] })
    const { tests, estimate } = at(0)
    const { ci, se } = tests['wcr-s']
    expectInverts(ci, (value) => at(value).tests['wcr-s'].p ?? 0, 0.05, estimate, se, 1e-3)
  })

  it('drops the groups whose outcome never varies, and counts what is left', () => {
    const sample = many.map((row) => ({ ...row, b: row.g < 2 ? row.g : row.b }))
    const [all, left] = [sample, sample.filter(({ g }) => g >= 2)].map((some) => logit(some, 'b ~ x | g'))
    expect(all).toMatchObject({ n: left.n, k: left.k, clusters: 12 })
    expectClose([all.estimate, all.tests.cv1.se], [left.estimate, left.tests.cv1.se])
    expect(all.warnings.join(' ')).toContain('61')
  })

  it.each([
    ['logit', 'b'],
    ['probit', 'b'],
    ['poisson', 'n'],
  ])('drops the rows that a regressor predicts perfectly in a %s', (estimator, outcome) => {
    const sample = many.map((row, i) => ({ ...row, s: +(row[outcome] === 0 && i % 5 === 0) }))
    const all = logit(sample, `${outcome} ~ x + s`, { estimator })
    const left = logit(
      sample.filter(({ s }) => !s),
      `${outcome} ~ x`,
      { estimator },
    )
    expect(all).toMatchObject({ n: left.n, separated: ['s'] })
    expectClose([all.estimate, all.tests.cv1.se], [left.estimate, left.tests.cv1.se], 1e-6)
    expect(() => logit(sample, `${outcome} ~ s + x`, { estimator })).toThrow(/"s"/)
  })

  it('drops the rows that two sets of effects separate, however far some lag behind', () => {
    // Each new level of t holds one group with events and some rows without any, so its effect falls for ever.
    const staying = many.slice(0, 12).map((row, i) => ({ ...row, g: 20 + (i % 4), t: 10 + (i % 4), n: 1 + i }))
    const visiting = many.slice(12, 20).map((row, i) => ({ ...row, t: 10 + (i % 4), n: 0, x: 20 * (i - 4) }))
    const [all, left] = [
      [...many, ...staying, ...visiting],
      [...many, ...staying],
    ].map((sample) => logit(sample, 'n ~ x | g + t', { estimator: 'poisson' }))
    expect(all).toMatchObject({ n: left.n, k: left.k })
    expect(all.sample.dropped).toMatchObject([{ rows: visiting.length }])
    expectClose([all.estimate, all.tests.cv1.se], [left.estimate, left.tests.cv1.se], 1e-7)
  })

  it('names the cluster without which the estimate would be infinite', () => {
    const sample = many.map((row) => ({ ...row, b: row.d && row.g !== 5 ? 0 : row.b }))
    const { tests, verdict } = logit(sample, 'b ~ d', { methods: ['cv3'] })
    expect(tests.cv3.unavailable).toContain('5')
    expect(verdict.grade).not.toBe('reliable')
  })

  it('has no marginal effect for a variable that enters twice', () => {
    expect(logit(many, 'b ~ x + I(x^2)').marginalEffect).toBeUndefined()
  })

  it('recommends WCR-S, and gives no grade with few rows for each fixed effect', () => {
    const sample = modelRows(3, 30, { smallest: 60, growth: 0 })
    expect(logit(sample, 'b ~ z1').verdict).toMatchObject({ method: 'wcr-s', grade: 'reliable' })
    const short = modelRows(3, 30, { smallest: 15, growth: 0 })
    expect(logit(short, 'b ~ z1 | g').verdict.grade).toBe('ungraded')
    expect(logit(short, 'n ~ z1 | g', { estimator: 'poisson' }).verdict.grade).toBe('caution')
  })

  it('treats an exposure as a rate with weights', () => {
    const { estimate } = logit(many, 'I(n / w) ~ d', { estimator: 'poisson', weights: 'w' })
    const rate = (d) => {
      const sum = (name) => many.reduce((total, row) => total + (row.d === d ? row[name] : 0), 0)
      return sum('n') / sum('w')
    }
    expectClose(estimate, Math.log(rate(1) / rate(0)))
  })

  it('fits means that differ a millionfold, and gives an error where it cannot converge', () => {
    const scaled = (ratio) => many.map((row) => ({ ...row, n: (1 + row.n) * (row.d ? ratio : 1) }))
    const estimateAt = (ratio) => logit(scaled(ratio), 'n ~ d', { estimator: 'poisson', methods: ['cv1'] }).estimate
    expectClose(estimateAt(1e6), estimateAt(1) + Math.log(1e6))
    expect(() => estimateAt(1e120)).toThrow(/did not converge/)
  })

  it('refuses an outcome outside its range', () => {
    expect(() => logit(many, 'n ~ x')).toThrow(/0 or 1|0 and 1/)
    expect(() => logit(many, 'y ~ x', { estimator: 'poisson' })).toThrow(/negative/)
  })
})
