import { describe, expect, it } from 'vitest'
import { bootstrapDraws } from '../../../src-core/analysis/draws.ts'
import { expectAnswered, expectClose, expectInverts } from '../support/checks.ts'
import { literalInstruments, literalJackknife, modelRows } from '../support/literal-models.ts'
import { literalP } from '../support/literal.ts'
import { run, specFor, tableFrom } from '../support/samples.ts'

const rows = modelRows(1)
const sorted = (values) => [...values].map(Math.abs).sort((a, b) => a - b)
const ENUMERATED = { wildWeights: 'rademacher', draws: 999 }

describe.each([
  { estimator: '2sls', instruments: ['z1'] },
  { estimator: '2sls', instruments: ['z1', 'z2'], effects: ['g', 't'], weights: 'w' },
  { estimator: 'liml', instruments: ['z1', 'z2'], effects: ['t'] },
  { estimator: 'liml', instruments: ['z1', 'z2'], effects: ['g'], weights: 'w', tested: 'c' },
  { estimator: '2sls', instruments: ['z1'], effects: ['t'], tested: 'c' },
])('$estimator with $instruments, effects $effects, testing $tested', (model) => {
  const { estimator, instruments, effects, weights, tested = 'e' } = model
  const absorbed = effects ? ` | ${effects.join(' + ')}` : ''
  const formula = `y ~ e + c${absorbed}`
  const instrument = `e = ${instruments.join(' + ')}`
  const options = { ...ENUMERATED, estimator, instrument, weights, param: [tested], null: [0.2] }

  it('has the estimate, CV1 and CV3 of literal refits', () => {
    const { estimate, tests } = run(rows, formula, { ...options, methods: ['cv1', 'cv3'] })
    const literal = literalInstruments(rows, model)
    const jackknife = literalJackknife(rows, (kept) => literalInstruments(kept, model).estimate)
    expectClose([estimate, tests.cv1.se, tests.cv3.se], [literal.estimate, literal.se, jackknife])
  })

  it('draws WRE as a refit of both stages does', () => {
    const literal = literalInstruments(rows, model).wre(0.2)
    const { statistic } = bootstrapDraws(tableFrom(rows), specFor(formula, options), 'wre')
    expectClose(sorted(statistic), sorted(literal.draws), 1e-6)
    for (const tail of ['symmetric', 'upper', 'equal-tail']) {
      expect(run(rows, formula, { ...options, tail, methods: ['wre'] }).tests.wre.p).toBe(literalP(literal, tail))
    }
  })

  it.runIf(tested === 'e')('tests the reduced form, and reports the first stage, as least squares would', () => {
    const stage = (outcome) =>
      run(rows, `${outcome} ~ ${instruments.join(' + ')} + c${absorbed}`, {
        ...ENUMERATED,
        weights,
        param: instruments,
        methods: ['cv1', 'wcr'],
      }).tests
    const { tests, diagnostics } = run(rows, formula, {
      ...options,
      methods: ['anderson-rubin', 'anderson-rubin-wild'],
    })
    const reduced = stage('I(y - 0.2 * e)')
    expectClose([tests['anderson-rubin'].p, tests['anderson-rubin-wild'].p], [reduced.cv1.p, reduced.wcr.p])
    expectClose(diagnostics.firstStage[0].f, stage('e').cv1.statistic ** (instruments.length === 1 ? 2 : 1))
  })
})

describe('confidence sets with instruments', () => {
  it.each([
    ['wre', 0.8, 'e = z1 + z2'],
    ['wre', 0.05, 'e = z1'],
    ['anderson-rubin', 0.8, 'e = z1 + z2'],
    ['anderson-rubin', 0.05, 'e = z1'],
    ['anderson-rubin-wild', 0.8, 'e = z1 + z2'],
    ['anderson-rubin-wild', 0.05, 'e = z1'],
  ])('hold the nulls that %s accepts, at strength %d', (id, strength, instrument) => {
    const sample = modelRows(2, 12, { strength })
    const at = (value) => run(sample, 'y ~ e + c', { instrument, methods: [id], draws: 199, null: [value] })
    const { tests, estimate } = at(0)
    expectAnswered(tests[id], id)
    expectInverts(tests[id].ci, (value) => at(value).tests[id].p, 0.05, estimate, 0.1, 1e-3)
    expect(tests[id].ci.flat().includes(null)).toBe(strength < 0.1)
  })

  it('are empty where the instruments disagree', () => {
    const sample = modelRows(3, 30).map((row) => ({ ...row, y: row.y + 3 * row.z2 }))
    const { tests } = run(sample, 'y ~ e + c', { instrument: 'e = z1 + z2', methods: ['anderson-rubin'] })
    expect(tests['anderson-rubin'].ci).toEqual([])
  })
})

describe('the verdict with instruments', () => {
  const verdictOf = (instrument, clusters, strength) =>
    run(modelRows(4, clusters, { strength, growth: 0, smallest: 30 }), 'y ~ e + c', { instrument, methods: ['cv1'] })
      .verdict

  it('recommends Anderson-Rubin for one instrument and WRE for more', () => {
    expect(verdictOf('e = z1', 30)).toMatchObject({ method: 'anderson-rubin-wild', grade: 'reliable' })
    expect(verdictOf('e = z1 + z2', 30)).toMatchObject({ method: 'wre', grade: 'reliable' })
  })

  it('calls the estimate unreliable when the instrument is weak', () => {
    const { grade, reasons } = verdictOf('e = z1', 30, 0.02)
    expect(grade).toBe('caution')
    expect(reasons.join(' ')).toMatch(/instrument is weak.*unreliable/)
  })

  it('gives no grade where none was measured', () => {
    const { grade, reasons } = verdictOf('e = z1', 8)
    expect(grade).toBe('ungraded')
    expect(reasons.join(' ')).toContain('have not been measured with fewer than 12 clusters')
  })
})

describe('a model with instruments', () => {
  it('drops the rows that lack an instrument', () => {
    const gaps = rows.map((row, i) => ({ ...row, z1: i % 10 === 0 ? NaN : row.z1 }))
    const options = { instrument: 'e = z1', methods: ['cv1'] }
    const complete = gaps.filter(({ z1 }) => !Number.isNaN(z1))
    expectClose(run(gaps, 'y ~ e + c', options).estimate, run(complete, 'y ~ e + c', options).estimate)
  })

  it.each([
    [{ instrument: 'e + c = z1' }, /instrument/],
    [{ instrument: 'x = z1' }, /"x"/],
    [{ instrument: 'e = c' }, /both a regressor and an instrument/],
    [{ instrument: 'e = y' }, /both the outcome and an instrument/],
    [{ instrument: 'e = I(2 * c)' }, /instrument/],
    [{ estimator: 'liml' }, /instrument/],
    [{ estimator: 'logit', instrument: 'e = z1' }, /instrument/i],
  ])('refuses %o', (options, reason) => {
    expect(() => run(rows, 'y ~ e + c', options)).toThrow(
      expect.objectContaining({ name: 'UserError', message: expect.stringMatching(reason) }),
    )
  })
})
