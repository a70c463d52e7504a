import { describe, expect, test } from 'vitest'
import { worded } from '../../../src-core/contract/message.ts'
import { parseSpec } from '../../../src-core/contract/spec.ts'
import { standingOf } from '../../../src-core/diagnostics/grades.ts'
import { errorDrawer, ERROR_LAWS } from '../../../src-core/linear/error-laws.ts'
import { parseFormula } from '../../../src-core/model/formula.ts'
import { Random } from '../../../src-core/numerics/random.ts'
import { checkDesign } from '../../../src-core/simulation/design-check.ts'
import { placeboLaws } from '../../../src-core/simulation/placebo.ts'
import { timeLeft } from '../../../src-core/simulation/schedule.ts'
import { analyseAndVerify } from '../../../src-core/simulation/verification.ts'
import { checkSpecSchema, placeboSpecSchema } from '../../../src-core/spec/specs.ts'
import { panelRows } from '../support/panels.ts'
import { inline, leastSquaresFit, microRows, run, specFor, tableFrom, upTo } from '../support/samples.ts'

const DID = 'y ~ d | g + t'
const verified = (rows, options = {}, formula = DID) =>
  worded(analyseAndVerify(tableFrom(rows), specFor(formula, { methods: ['recommended'], verify: true, ...options })))
const treating = (treated, options = {}) =>
  panelRows(1, { groups: 20, periods: 2, startOf: (g) => (g < treated ? 1 : 9), ...options })

describe('verifying the verdict', () => {
  test('says what the test and the usual one found, and repeats whatever the effect and the null', () => {
    const { verdict } = verified(treating(10))
    const { rate, usualRate, laws, summary } = verdict.verification
    expect([verdict.method, verdict.grade, verdict.reasons[0]]).toEqual(['wcr-s', 'reliable', summary])
    expect(summary).toContain(
      `found ${(100 * rate).toFixed(1)}% false effects; the usual one, ${(100 * usualRate).toFixed(1)}%`,
    )
    expect(Math.abs(rate - 0.05)).toBeLessThan(0.012)
    expect(laws.map(({ id }) => id)).toEqual(['normal', 'skewed', 'heavy-tailed', 'own-residuals'])
    expect(verified(treating(10, { effect: 5 }), { null: 2 }).verdict).toEqual(verdict)
    expect(verified(treating(10), { seed: 1 }).verdict.verification.laws).not.toEqual(laws)
  })

  test('replaces a test that fails on the design, and runs the new one', () => {
    const { verdict, tests } = verified(treating(10), { draws: 9, accept: ['few-draws'] })
    expect([verdict.method, verdict.verification.replaced.method]).toEqual(['cv3-adjusted', 'wcr-s'])
    expect(verdict.verification.rate).toBeLessThan(verdict.verification.replaced.rate)
    expect(Object.keys(tests)).toEqual([verdict.method])
  })

  test('lowers the grade where accepted settings spoil the test', () => {
    const rows = treating(8, { groups: 16 })
    const options = { draws: 9, accept: ['few-draws'], param: ['d', 'x'] }
    const withSecond = rows.map((row) => ({ ...row, x: Math.sin(row.g * (1 + row.t)) }))
    expect(run(withSecond, 'y ~ d + x | g + t', options).verdict.grade).toBe('reliable')
    const { verdict } = verified(withSecond, options, 'y ~ d + x | g + t')
    expect([verdict.grade, verdict.verification.rate > 0.09]).toEqual(['unreliable', true])
  })

  test('waits until a finding is settled', () => {
    const { verdict } = verified(treating(10), { draws: 9 })
    expect([verdict.verification, verdict.reasons.at(-1)]).toEqual([
      undefined,
      expect.stringContaining('findings come first'),
    ])
  })
})

test('a cluster that holds most of the residual variance is named, and lowers the grade', () => {
  const rows = treating(10, { periods: 6 }).map((row) => ({ ...row, y: row.y + (row.g === 15 ? 20 * (row.t % 2) : 0) }))
  const { grade, reasons } = run(rows, DID, { methods: ['cv1'] }).verdict
  expect([grade, reasons.at(-1)]).toEqual([
    'caution',
    expect.stringMatching(/most of the residual variance: cluster "15"/),
  ])
})

test('Ferman-Pinto is not trusted beside such a cluster, and a few noisy ones are noticed too', () => {
  const verdictWith = (treated, noisy) => {
    const rows = treating(treated, { groups: 40, periods: 6 })
    const uneven = rows.map((row) => ({
      ...row,
      y: row.y + (row.g >= 40 - noisy ? 30 * Math.cos(row.g + 2 * row.t) : 0),
    }))
    return run(uneven, DID, { methods: ['cv1'], cellSize: 'm' }).verdict
  }
  expect([verdictWith(1, 1).grade, verdictWith(1, 4).grade]).toEqual(['unreliable', 'caution'])
  expect(verdictWith(20, 4)).toMatchObject({
    grade: 'caution',
    reasons: [expect.anything(), expect.stringContaining('of the 40')],
  })
  expect(verdictWith(20, 12).grade).toBe('reliable')
})

test('the wild bootstrap is not trusted where a few large units grow and all the rest lean the other way', () => {
  const rows = treating(10, { groups: 60, periods: 6 })
  const growing = (signOf) => rows.map((row) => ({ ...row, y: row.y + (row.g >= 55 ? 40 * signOf(row.g) * row.t : 0) }))
  const { grade, reasons } = run(
    growing(() => 1),
    DID,
    { methods: ['cv1'] },
  ).verdict
  expect([grade, reasons.at(-1)]).toEqual(['unreliable', expect.stringContaining('lopsided')])
  expect(
    run(
      growing((g) => [1, -1, 1, -1, 0][g % 5]),
      DID,
      { methods: ['cv1'] },
    ).verdict.grade,
  ).toBe('caution')
})

test.each(Object.keys(ERROR_LAWS).filter((law) => law !== 'own-residuals'))(
  '%s errors have the stated moments',
  (law) => {
    const { design, residuals } = leastSquaresFit(tableFrom(treating(10)), specFor(DID))
    const draw = errorDrawer(design.frame, { cluster: 0, shock: 3, serial: 0, row: 1 }, residuals)
    const random = new Random(law)
    const errors = upTo(2000).flatMap(() => [...draw(random, law)])
    const moment = (power) => errors.reduce((total, error) => total + (error / 2) ** power, 0) / errors.length
    expect([Math.abs(moment(1)) < 0.02, Math.abs(moment(2) - 1) < 0.05]).toEqual([true, true])
    expect([moment(3) > 1, moment(4) > 4]).toEqual([law === 'skewed', law === 'skewed' || law === 'heavy-tailed'])
  },
)

test('own residuals move an outlying cluster to each place in turn', () => {
  const rows = treating(10).map((row) => ({ ...row, y: row.y + (row.g === 15 ? 100 * row.t : 0) }))
  const { design, residuals } = leastSquaresFit(tableFrom(rows), specFor(DID))
  const draw = errorDrawer(design.frame, { cluster: 0, shock: 1, serial: 0, row: 1 }, residuals)
  const random = new Random('outlier')
  const places = upTo(300).map(() => {
    const errors = draw(random, 'own-residuals')
    expect(errors.filter((error) => Math.abs(error) > 25)).toHaveLength(2)
    return design.frame.cluster.codes[errors.findIndex((error) => error > 25)]
  })
  expect(new Set(places).size).toBe(20)
})

test.each([
  [0.034, 'near'],
  [0.036, 'accurate'],
  [0.064, 'accurate'],
  [0.066, 'near'],
  [0.019, 'too-cautious'],
  [0.021, 'near'],
  [0.089, 'near'],
  [0.091, 'too-liberal'],
])('a rate of %f against 0.05 is %s', (rate, standing) => expect(standingOf(rate, 1e9, 0.05, 2)).toBe(standing))

describe('a design check', () => {
  const check = async (rows, formula, analysis, options) =>
    worded(
      await checkDesign(
        tableFrom(rows),
        parseSpec(checkSpecSchema, { analysis: specFor(formula, analysis), ...options }),
        inline,
      ),
    )

  test('ends in a sentence with its numbers', async () => {
    const { conclusion, runs } = await check(treating(10), DID, { methods: ['recommended', 'cv1'] }, { reps: 1000 })
    expect(conclusion).toMatch(/^Your test passes: .* of 1,000 samples/)
    for (const id of ['recommended', 'cv1'])
      expect(conclusion).toContain(`${(100 * runs[0].rates[id].rate).toFixed(1)}%`)
    expect((await check(treating(1), DID, { methods: ['cv1'] }, { reps: 400 })).conclusion).toMatch(/^Your test fails/)
    expect((await check(treating(1), DID, { methods: ['wcr'] }, { reps: 1000 })).conclusion).toMatch(/too cautious/)
    expect((await check(treating(10), DID, { methods: ['cv1'] }, { reps: 20 })).conclusion).toMatch(/too few to judge/)
  })

  test('repairs the two-way variance when asked to', async () => {
    const skipped = async (repairTwoWay) => {
      const analysis = { cluster: ['g', 't'], methods: ['cv1'], repairTwoWay }
      return (await check(microRows(1), 'y ~ x + c', analysis, { reps: 300 })).runs[0].rates.cv1.skipped ?? 0
    }
    expect([(await skipped(false)) > 10, await skipped(true)]).toEqual([true, 0])
  })
})

describe('placebo laws', () => {
  const rows = treating(7, { periods: 8, startOf: (g) => (g < 7 ? 6 : 9) })
  const placebo = async (formula, options, runner = inline) => {
    const input = { ...parseFormula(formula), cluster: ['g'], methods: ['cv3', 'cv1'], reps: 320, ...options }
    return worded(await placeboLaws(tableFrom(rows), parseSpec(placeboSpecSchema, input), runner))
  }

  test("start from the user's own number of treated clusters, and infer time from the treatment", async () => {
    const result = await placebo(DID, { realTreatment: 'd' })
    expect(result.runs.map(({ treated }) => treated)).toEqual([7, 1, 2, 5, 10])
    expect(result.conclusion).toMatch(/^Your test .* placebo laws in 7 clusters/)
    expect(result.notes[0]).toContain('"t" is taken as time')
    expect(result.runs).toEqual((await placebo(DID, { realTreatment: 'd', time: 't' })).runs)
  })

  test('infer time from the fixed effects where there is no real treatment', async () => {
    const [inferred, given] = await Promise.all([{}, { time: 't' }].map((time) => placebo('y ~ 1 | g + t', time)))
    expect(inferred.runs).toEqual(given.runs)
  })

  test('keep what was done when they are stopped', async () => {
    const stop = new AbortController()
    const run = (task) => {
      if (task.first >= 96) stop.abort()
      return inline.run(task)
    }
    const stopped = await placebo('y ~ 1 | g + t', { treated: [5] }, { threads: 1, run, signal: stop.signal })
    const { reps, rates } = stopped.runs[0]
    expect([stopped.stopped, reps > 0 && reps < 320]).toEqual([true, true])
    expect(rates).toEqual((await placebo('y ~ 1 | g + t', { treated: [5], reps })).runs[0].rates)
  })

  test('tell the time that is left', () => {
    expect([timeLeft(500, 1, 10), timeLeft(2000, 1, 10), timeLeft(60_000, 1, 4)]).toEqual([
      '',
      ', about 20 seconds left',
      ', about 3 minutes left',
    ])
  })
})

describe('with a collinear tested term', () => {
  const rows = microRows(1).map((row) => ({ ...row, twice: 2 * row.x }))
  const joint = (options) =>
    run(rows, 'y ~ x + twice + c', { param: ['x', 'twice', 'c'], methods: ['cv1'], ...options })

  test('null values follow the terms as they were named', () => {
    expect(joint({ null: [1, 2, 3] }).null).toEqual([1, 3])
    expect(() => joint({ null: [1, 2] })).toThrow('2 null values for 3 tested')
  })

  test('multipliers do too', () => {
    const sum = (combination) => joint({ testing: 'combination', combination })
    expect(sum([1, 0, 3]).param).toBe('x + 3*c')
    expect(() => sum([1, 2, 3])).toThrow('holds twice')
    expect(() => sum([1, 2])).toThrow('2 multipliers for the 3')
  })
})
