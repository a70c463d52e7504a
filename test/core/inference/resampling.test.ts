// What the resampling tests do at their edges: too few draws, draws that fail, and assignments too many to list.
import { describe, expect, test } from 'vitest'
import { bootstrapDraws } from '../../../src-core/analysis/draws.ts'
import { assignments } from '../../../src-core/inference/few-treated/assignments.ts'
import { tracesOf } from '../../../src-core/inference/least-squares/satterthwaite.ts'
import { invertFixedDraws } from '../../../src-core/inference/resampling/intervals.ts'
import { ReferenceDistribution } from '../../../src-core/inference/resampling/reference-distribution.ts'
import { drawStatistic } from '../../../src-core/inference/resampling/wald-draw.ts'
import { Random } from '../../../src-core/numerics/random.ts'
import { endsOf, expectAnswered, expectClose, expectInverts } from '../support/checks.ts'
import { literalModel, literalP, total } from '../support/literal.ts'
import { panelRows } from '../support/panels.ts'
import { leastSquaresFit, microRows, run, specFor, tableFrom, upTo } from '../support/samples.ts'

const DID = 'y ~ d | g + t'
const TAILS = ['symmetric', 'equal-tail', 'upper', 'lower']
const micro = microRows(1, 6, 3, 6, 1)
const answerOf = (method, rows, formula, options) => run(rows, formula, { methods: [method], ...options }).tests[method]
const notesOf = ({ notes = [] }) => notes.join(' ')

describe('draws that do not depend on the null', () => {
  const draws = upTo(19).map((i) => (i - 7) * 1.01 ** i)

  test.each(TAILS.flatMap((tail) => [0, 1].map((counted) => [tail, counted])))(
    'give the %s set and curve of their p-value, counting the observed case %i times',
    (tail, counted) => {
      const pAt = (value) => {
        const observed = (3 - value) / 2
        return literalP({ observed, draws: [...draws, ...Array(counted).fill(observed)] }, tail)
      }
      for (const alpha of [0.01, 0.1, 0.25]) {
        const { ci, curve } = invertFixedDraws(Float64Array.from(draws), 3, 2, { alpha, tail }, counted)
        expectInverts(ci, pAt, alpha, 3, 2)
        // The curve passes through the draw that sets its reach, where the two sides may round apart.
        const isTie = (value) => draws.some((draw) => Math.abs(Math.abs(3 - value) / 2 - Math.abs(draw)) < 1e-6)
        for (const [value, p] of curve) if (!isTie(value)) expectClose(p, pAt(value))
        const ends = endsOf(ci).filter(Number.isFinite)
        expect(ends.every((end) => curve[0][0] < end && end < curve.at(-1)[0])).toBe(true)
      }
    },
  )
})

describe('the reference distribution', () => {
  const against = (observed, settings) =>
    new ReferenceDistribution(
      { nullValues: [0], settings: { alpha: 0.1, tail: 'symmetric', ...settings } },
      observed,
      20,
    )

  test('stops a decision at the first draw that rules out rejection, and nothing else', () => {
    const stopsOf = (purpose) => {
      const reference = against(1, { purpose })
      return [2, 0, -2, 1, 2].map((draw) => reference.add(draw, 0))
    }
    expect(stopsOf('decision')).toEqual([false, false, false, false, true])
    expect(stopsOf('p-value')).not.toContain(true)
  })

  test.each([
    ['upper', 0.2, Math.sqrt((0.2 * 0.8) / 10)],
    ['equal-tail', 0.4, 2 * Math.sqrt((0.2 * 0.8) / 10)],
  ])('gives the simulation error of the %s p-value, from the valid draws', (tail, p, pSe) => {
    const reference = against(7.5, { purpose: 'report', tail })
    for (const draw of [NaN, ...upTo(10), NaN]) reference.add(draw, 0)
    const answer = reference.answer(false)
    expectClose([answer.p, answer.pSe, answer.draws, reference.dropped], [p, pSe, 10, 2])
  })
})

test('a draw with no variance is infinitely extreme, or is left out where a variance can be negative', () => {
  const statistics = (moments, size) =>
    [false, true].map((indefinite) => drawStatistic([9, ...moments], 1, size, indefinite))
  expect(statistics([-3, 4], 1)).toEqual([-1.5, -1.5])
  expect(statistics([-3, 0], 1)).toEqual([-Infinity, NaN])
  expect(statistics([3, 0], 1)).toEqual([Infinity, NaN])
  expect(statistics([1, 2, 1, 1, 1], 2)).toEqual([Infinity, NaN])
})

describe('randomization', () => {
  test('lists every assignment if the draws suffice, and otherwise draws them after the actual one', () => {
    const planFor = (draws) => {
      const { all, ...plan } = assignments(Int32Array.of(0, 1, 0, 0, 1), draws, () => new Random(1))
      return { ...plan, dealt: Array.from(all, (assignment) => assignment.join('')) }
    }
    const listed = planFor(10)
    expect([listed.total, listed.enumerated, new Set(listed.dealt).size]).toEqual([10, true, 10])
    const drawn = planFor(9)
    expect([drawn.total, drawn.enumerated, drawn.dealt.length, drawn.dealt[0]]).toEqual([9, false, 9, '01001'])
    expect(listed.dealt).toEqual(expect.arrayContaining(drawn.dealt))
    expect(new Set(drawn.dealt).size).toBeGreaterThan(3)
  })

  test.each(['ri-beta', 'ri-t'])('%s puts cluster effects in place of a dummy for the treated', (method) => {
    const rows = panelRows(1, { groups: 6, startOf: (g) => (g < 2 ? 3 : 9) })
      .map((row) => ({ ...row, ever: +(row.g < 2) }))
      .filter((_, i) => i % 7 !== 0)
    const options = { time: 't', level: 0.8 }
    const withEffects = run(rows, DID, { ...options, methods: [method] })
    const expected = withEffects.tests[method]
    const answer = answerOf(method, rows, 'y ~ d + ever | t', options)
    expectClose([answer.estimate, answer.p, endsOf(answer.ci)], [withEffects.estimate, expected.p, endsOf(expected.ci)])
    expect(notesOf(answer)).toMatch(/^Cluster effects stand in/)
    expect([notesOf(expected), notesOf(answerOf(method, rows, 'y ~ d | t', options))]).toEqual(['', ''])
  })

  test('leaves out an assignment that a control repeats, and says when it cannot reject', () => {
    const rows = panelRows(1, { groups: 6 }).map((row) => ({ ...row, other: +(row.g === 1 && row.t >= 3) }))
    const [able, unable] = [0.8, 0.81].map((level) => answerOf('ri-beta', rows, 'y ~ d + other | g + t', { level }))
    expect(able).toMatchObject({ draws: 5, notes: [expect.stringMatching(/^1 reassignment/)] })
    expect(notesOf(unable)).toContain('smallest possible p-value is 1/5')
  })

  test('refuses a regressor that varies within cells', () => {
    expect(answerOf('ri-t', micro, 'y ~ x').unavailable).toContain('same for all rows of a cluster')
  })
})

describe('Andrews', () => {
  const andrews = (start, level) =>
    answerOf('andrews', panelRows(1, { groups: 3, periods: start + 2, startOf: (g) => (g ? 99 : start) }), DID, {
      level,
    })

  test('needs four earlier stretches, and says when they cannot reject', () => {
    expect(andrews(4, 0.8).unavailable).toContain('at least 5 here, and there are 4')
    expectAnswered(andrews(5, 0.8))
    expect(notesOf(andrews(5, 0.8))).toBe('')
    expect(notesOf(andrews(5, 0.81))).toContain('With 4 earlier stretches the smallest possible p-value is 1/5')
  })
})

test.each(['andrews', 'conley-taber', 'ferman-pinto-fgls'])('%s refuses a dose', (method) => {
  const rows = panelRows(1, { groups: 6 }).map((row) => ({ ...row, d: row.d * row.t }))
  expect(answerOf(method, rows, DID, { time: 't' }).unavailable).toContain('0 or 1')
})

test('Conley-Taber with two treated groups takes the mean change of every pair of controls', () => {
  const rows = panelRows(2, { groups: 6, periods: 2, startOf: (g) => (g < 2 ? 1 : 9) })
  const literal = literalModel(rows, { regressors: ['d'], effects: ['g', 't'] })
  const u = literal.residuals(literal.y)
  const changes = [2, 3, 4, 5].map((g) => u[2 * g + 1] - u[2 * g])
  const options = { draws: 16, methods: ['conley-taber'] }
  expectClose(
    bootstrapDraws(tableFrom(rows), specFor(DID, options), 'conley-taber').statistic,
    changes.flatMap((first) => changes.map((second) => (first + second) / 2)),
  )
  expect(answerOf('conley-taber', rows, DID, options)).toMatchObject({ enumerated: true, draws: 16 })
  const drawn = answerOf('conley-taber', rows, DID, { draws: 15 })
  expect(drawn).toMatchObject({ enumerated: false, draws: 15, notes: [expect.stringContaining('only 4 untreated')] })
})

test('the pairs bootstrap leaves out the samples with no treated or no untreated cluster, and counts them', () => {
  const rows = micro.map((row) => ({ ...row, d: +(row.g < 2) }))
  const random = new Random(1, 'pairs')
  const treatedCounts = upTo(60).map(() => total(upTo(6).map(() => +(random.below(6) < 2))))
  const lost = treatedCounts.filter((count) => count === 0 || count === 6).length
  expect(answerOf('pairs', rows, 'y ~ d + c', { seed: 1, draws: 60 })).toMatchObject({
    draws: 60 - lost,
    notes: [expect.stringContaining(`${lost} of 60 draws`)],
  })
  expect(notesOf(answerOf('pairs', rows, 'y ~ x', { draws: 19 }))).toBe('')
})

test.each([
  ['symmetric', 32],
  ['equal-tail', 32],
  ['upper', 64],
  ['lower', 64],
])('with six clusters the smallest %s p-value is 1/%i', (tail, inverse) => {
  const answer = answerOf('wcr', micro, 'y ~ x', { tail, wildWeights: 'rademacher' })
  expect(notesOf(answer)).toContain(`is 1/${inverse}.`)
})

test('the ordinary wild bootstrap takes the weights asked for', () => {
  const weights = ['auto', 'webb'].map(
    (wildWeights) => answerOf('wr', micro, 'y ~ x', { wildWeights, draws: 19 }).weights,
  )
  expect(weights).toEqual(['rademacher', 'webb'])
})

test('a joint test of as many coefficients as clusters is refused', () => {
  const answer = answerOf('cv1', microRows(1, 3), 'y ~ x + c + w', { param: ['x', 'c', 'w'] })
  expect(answer.unavailable).toContain('singular')
})

test('a model too wide to have coordinates gets the same degrees of freedom, a column at a time', () => {
  const { design } = leastSquaresFit(tableFrom(micro), specFor('y ~ x + c | t'))
  const span = new Proxy(design.span, {
    get(real, key) {
      if (key === 'width') return () => Infinity
      return typeof real[key] === 'function' ? real[key].bind(real) : real[key]
    },
  })
  const [wide, narrow] = [{ ...design, span }, design].map((each) => tracesOf(each, design.directions[0]))
  expectClose([wide.trace, wide.traceOfSquare], [narrow.trace, narrow.traceOfSquare])
})
