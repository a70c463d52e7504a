import { inverse, Matrix, pseudoInverse } from 'ml-matrix'
import { describe, expect, test } from 'vitest'
import { bootstrapDraws } from '../../../src-core/analysis/draws.ts'
import { readComparison } from '../../../src-core/inference/few-treated/comparison.ts'
import { glsWeights } from '../../../src-core/inference/few-treated/fgls.ts'
import { Random } from '../../../src-core/numerics/random.ts'
import { expectClose, expectInverts } from '../support/checks.ts'
import { inner, literalModel, literalP, total } from '../support/literal.ts'
import { panelRows } from '../support/panels.ts'
import { microRows, run, leastSquaresFit, specFor, tableFrom, upTo } from '../support/samples.ts'

const DID = 'y ~ d | g + t'
const weightedMean = (values, weights) => inner(values, weights) / total(weights)

/** Steps 1 to 4 of the method, cell by cell. */
function literalContrasts(rows, nullValue, groups, periods, draws) {
  const shifted = rows.map((row) => ({ ...row, y: row.y - nullValue * row.d }))
  const fit = literalModel(shifted, { regressors: ['x'], effects: ['g', 't'], weights: 'w' })
  const residuals = fit.residuals(fit.y).map((value, i) => value / fit.roots[i])
  const cells = upTo(groups).map((g) =>
    upTo(periods).map((t) => {
      const members = upTo(rows.length).filter((i) => rows[i].g === g && rows[i].t === t)
      const w = members.map((i) => rows[i].w)
      return {
        e: weightedMean(
          members.map((i) => residuals[i]),
          w,
        ),
        P: total(w),
        h: inner(w, w) / total(w) ** 2,
        d: rows[members[0]].d,
      }
    }),
  )
  const P = cells.map((row) => total(row.map((cell) => cell.P)))
  const starts = cells.map((row) => row.findIndex(({ d }) => d))
  const cohorts = [...new Set(starts.filter((start) => start >= 0))].map((start) => {
    const sizes = upTo(periods).map((t) => total(upTo(groups).map((g) => (starts[g] === start ? cells[g][t].P : 0))))
    const a = sizes.map((size, t) =>
      t < start ? -size / total(sizes.slice(0, start)) : size / total(sizes.slice(start)),
    )
    const W = cells.map((row) => total(row.map(({ e }, t) => a[t] * e)))
    const q = cells.map((row) => total(row.map(({ h }, t) => a[t] ** 2 * h)))
    const centred = q.map((value) => value - weightedMean(q, P))
    const slope =
      weightedMean(
        W.map((value, g) => value ** 2 * centred[g]),
        P,
      ) /
      weightedMean(
        centred.map((value) => value ** 2),
        P,
      )
    const constant =
      weightedMean(
        W.map((value) => value ** 2),
        P,
      ) -
      slope * weightedMean(q, P)
    const fitted = q.map((value) => constant + slope * value)
    const V = fitted.every((value) => value > 0) ? fitted : constant < 0 ? q : q.map(() => 1)
    return { start, W, V, weight: total(sizes) * start * (periods - start) }
  })
  const random = new Random(1, 'ferman-pinto')
  return upTo(draws).map(() => {
    const donors = upTo(groups).map(() => random.below(groups))
    const contrasts = cohorts.map(({ start, W, V }) => {
      const drawn = donors.map((donor, g) => W[donor] * Math.sqrt(V[g] / V[donor]))
      const meanOf = (wanted) =>
        weightedMean(
          drawn,
          P.map((weight, g) => (starts[g] === wanted ? weight : 0)),
        )
      return meanOf(start) - meanOf(-1)
    })
    return weightedMean(
      contrasts,
      cohorts.map(({ weight }) => weight),
    )
  })
}

describe('against the definitions', () => {
  test.each([1, 2, 3])(
    'Ferman-Pinto with weights, a covariate, changing cell sizes and staggered starts (seed %d)',
    (seed) => {
      const rows = microRows(seed, 9, 4, 6, 3)
      const options = { weights: 'w', time: 't', seed: 1, null: 0.3, draws: 99, level: 0.8, methods: ['ferman-pinto'] }
      const { estimate, tests } = run(rows, 'y ~ d + x | g + t', options)
      expectClose(
        bootstrapDraws(tableFrom(rows), specFor('y ~ d + x | g + t', options), 'ferman-pinto').statistic,
        literalContrasts(rows, 0.3, 9, 4, 99),
      )
      const pAt = (value) => literalP({ observed: estimate - value, draws: literalContrasts(rows, value, 9, 4, 99) })
      expect(tests['ferman-pinto'].p).toBe(pAt(0.3))
      expectInverts(tests['ferman-pinto'].ci, pAt, 0.2, estimate, 1)
    },
  )

  test('micro data and their cell means with sizes give the same Ferman-Pinto test', () => {
    const micro = upTo(12).flatMap((g) =>
      upTo(4 * (g + 1)).map((i) => ({ g, t: i % 4, d: +(g === 2 && i % 4 > 1), y: Math.sin(g * g + 3 * i * i) })),
    )
    const cells = upTo(48).map((cell) => {
      const members = micro.filter(({ g, t }) => 4 * g + t === cell)
      return { ...members[0], y: total(members.map(({ y }) => y)) / members.length, m: members.length }
    })
    const options = { time: 't', methods: ['ferman-pinto'], draws: 499 }
    const [left, right] = [run(micro, DID, options), run(cells, DID, { ...options, weights: 'm', cellSize: 'm' })].map(
      ({ tests }) => tests['ferman-pinto'],
    )
    expectClose([left.p, left.groups.map(({ sd }) => sd)], [right.p, right.groups.map(({ sd }) => sd)])
  })

  test('a variance covariate takes the place of cell sizes', () => {
    const rows = panelRows(1, { sizeOf: (g) => 5 + g * g, noise: 9 }).map((row) => ({ ...row, inverse: 1 / row.m }))
    const [bySize, byCovariate] = [{ cellSize: 'm' }, { varianceCovariates: ['inverse'] }].map(
      (options) => run(rows, DID, { ...options, methods: ['ferman-pinto'], draws: 499 }).tests['ferman-pinto'],
    )
    expectClose(
      byCovariate.groups.map(({ sd }) => sd),
      bySize.groups.map(({ sd }) => sd),
    )
  })

  test("Conley-Taber ranks the estimate among the controls' changes", () => {
    const rows = panelRows(2)
    const literal = literalModel(rows, { regressors: ['d'], effects: ['g', 't'] })
    const u = literal.residuals(literal.y)
    const draws = upTo(29).map(
      (g) => (total(u.slice(6 * g + 9, 6 * g + 12)) - total(u.slice(6 * g + 6, 6 * g + 9))) / 3,
    )
    const { estimate, tests } = run(rows, DID, { methods: ['conley-taber'] })
    expect(tests['conley-taber']).toMatchObject({
      p: literalP({ observed: estimate, draws }),
      draws: 29,
      enumerated: true,
    })
    expectInverts(
      tests['conley-taber'].ci,
      (value) => literalP({ observed: estimate - value, draws }),
      0.05,
      estimate,
      1,
    )
  })

  test('Donald-Lang is the classical test on the cell means', () => {
    const options = { time: 't', weights: 'w', methods: ['donald-lang', 'classical'] }
    const { micro, tests, estimate } = run(microRows(1, 8, 4), 'y ~ d + x | g + t', { ...options, aggregate: true })
    expectClose([micro.tests['donald-lang'].estimate, micro.tests['donald-lang'].p], [estimate, tests.classical.p])
  })

  test.each(['ri-beta', 'ri-t'])('%s refits every assignment', (method) => {
    const rows = microRows(2, 5, 3, 6, 3)
    const starts = upTo(5).flatMap((early) =>
      upTo(5).flatMap((late) => (early === late ? [] : [{ [early]: 1, [late]: 2 }])),
    )
    const at = (value) => {
      const statistics = [{ 1: 1, 3: 2 }, ...starts].map((start) => {
        const data = rows.map((row) => ({ ...row, y: row.y - value * row.d, d: +(row.t >= start[row.g]) }))
        const fit = literalModel(data, { regressors: ['d', 'x'], effects: ['g', 't'], nested: ['g'], weights: 'w' })
        return method === 'ri-t' ? fit.statistic(fit.y, [0]) : fit.estimates(fit.y)[0]
      })
      return literalP({ observed: statistics[0], draws: statistics.slice(1) })
    }
    const { estimate, tests } = run(rows, 'y ~ d + x | g + t', {
      weights: 'w',
      time: 't',
      null: 0.4,
      level: 0.8,
      methods: [method],
    })
    expect(tests[method]).toMatchObject({ p: at(0.4), draws: 20, enumerated: true })
    expectInverts(tests[method].ci, at, 0.2, estimate, 1)
  })

  test('Andrews ranks the later gap among earlier blocks', () => {
    const rows = panelRows(3, { groups: 2, periods: 12, startOf: (g) => (g === 0 ? 10 : Infinity) })
    const gaps = upTo(12).map((t) => rows[t].y - rows[12 + t].y)
    const early = total(gaps.slice(0, 10))
    const observed = (gaps[10] + gaps[11]) / 2 - early / 10
    const blocks = upTo(9).map(
      (t) => ((gaps[t] + gaps[t + 1]) / 2 - (early - gaps[t] - gaps[t + 1]) / 8) * Math.sqrt(0.6 / 0.625),
    )
    const { andrews } = run(rows, DID, { methods: ['andrews'], level: 0.8 }).tests
    expectClose([andrews.estimate, andrews.p], [observed, literalP({ observed, draws: [observed, ...blocks] })])
    expectInverts(
      andrews.ci,
      (value) => literalP({ observed: observed - value, draws: [observed - value, ...blocks] }),
      0.2,
      observed,
      1,
    )
  })

  test('the FGLS weights are those of dense GLS, in an unbalanced staggered panel', () => {
    const rows = panelRows(4, {
      groups: 6,
      periods: 5,
      startOf: (g) => [2, 3][g] ?? 9,
      sizeOf: (g, t) => 2 + g + t,
    }).filter((_, i) => i % 7 !== 6)
    const spec = specFor(DID, { time: 't', cellSize: 'm' })
    const comparison = readComparison(leastSquaresFit(tableFrom(rows), spec).design)
    const X = new Matrix(
      rows.map(({ d, g, t }) => [
        d,
        ...upTo(6).map((level) => +(g === level)),
        ...upTo(4).map((level) => +(t === level)),
      ]),
    )
    const precision = inverse(
      new Matrix(
        rows.map((a) =>
          rows.map((b) => (a.g === b.g ? 0.7 * 0.6 ** Math.abs(a.t - b.t) + (a === b ? 2 / a.m : 0) : 0)),
        ),
      ),
    )
    const weighted = X.transpose().mmul(precision)
    expectClose(
      glsWeights(comparison, { shockVariance: 0.7, serial: 0.6, noiseVariance: 2 }, 5),
      pseudoInverse(weighted.mmul(X)).mmul(weighted).getRow(0),
    )
  })
})

describe('patterns that do not fit', () => {
  const base = panelRows(5)
  const outcomeOf = (rows, method = 'ferman-pinto', formula = DID) =>
    run(rows, formula, { time: 't', methods: [method, 'cv1'], draws: 199 }).tests[method]

  test.each([
    ['all groups treated', panelRows(5, { startOf: (g) => 1 + (g % 4) }), /Every cluster is treated/],
    ['a dose', base.map((row) => ({ ...row, d: row.d * row.t })), /0 or 1/],
    ['a reversal', base.map((row) => ({ ...row, d: row.t === 5 ? 0 : row.d })), /switches off in 1/],
    [
      'treatment that varies within cells',
      microRows(1).map((row) => ({ ...row, d: row.job % 2 })),
      /varies within them/,
    ],
  ])('%s gets a reason', (_, rows, reason) => expect(outcomeOf(rows).unavailable).toMatch(reason))

  test('a model without period effects gets a reason', () =>
    expect(outcomeOf(base, 'ferman-pinto', 'y ~ d | g').unavailable).toMatch(/Add the time variable/))
  test('too few early periods for Andrews get a reason', () =>
    expect(outcomeOf(base, 'andrews').unavailable).toMatch(/at least 6 here, and there are 3/))
  test('equal cell sizes bring a request for them', () =>
    expect(outcomeOf(base).notes[0]).toMatch(/give the cell sizes/))

  test('an unbalanced panel is tested under a stated rule', () => {
    const { notes, groups } = outcomeOf(base.filter(({ g, t }) => !(g === 4 && t === 1) && !(g === 7 && t >= 3)))
    expect(notes.join()).toMatch(/unbalanced.*no residuals; there is 1/)
    expect(groups).toHaveLength(29)
  })
})

test('the treatment pattern is read from the data, and time from the fixed effects', () => {
  const rows = panelRows(6, { groups: 4, periods: 4, startOf: (g) => [1, 3, 0][g] ?? 9 }).slice(0, -1)
  const { diagnostics, warnings } = run(rows, DID, { methods: ['cv1'] })
  expect(diagnostics.treatment).toMatchObject({
    kind: 'staggered',
    paths: ['0111', '0001', '1111', '000.'],
    neverTreated: 1,
    alwaysTreated: 1,
    emptyCells: 1,
  })
  expect(diagnostics.treatment.means.control).toEqual([...rows.slice(12).map(({ y }) => y), null])
  expect(warnings[0]).toContain('"t"')
})
