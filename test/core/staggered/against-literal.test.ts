import { describe, expect, test } from 'vitest'
import { drawScores } from '../../../src-core/inference/wild/from-influence.ts'
import { planWeights, readWeights } from '../../../src-core/inference/wild/weights.ts'
import { workspace } from '../../../src-core/numerics/kernels.ts'
import { Random } from '../../../src-core/numerics/random.ts'
import { expectClose, expectInverts } from '../support/checks.ts'
import { examined, specFor, tableFrom, upTo } from '../support/samples.ts'
import * as literal from './literal.ts'
import { ESTIMATORS, staggered, studyRows } from './studies.ts'

const NEVER = Infinity
const WEIGHTED = { weights: 'w', covariates: ['x'] }

/** A dummy that one treated cluster alone has in some period, so that cells return when it is left out. */
const withRareTrait = (rows) => rows.map((row) => ({ ...row, rare: +(row.g === 0 || (row.g === 6 && row.t > 1)) }))
/** A level whose untreated rows are all in one cluster, and one that has none. */
const withRareJobs = (rows) =>
  rows.map((row, i) => ({
    ...row,
    job: i % 7 === 0 && (row.d || row.g === 5) ? 8 : i % 11 === 0 && row.d ? 9 : row.job,
  }))

const STUDIES = [
  ['a balanced panel', studyRows(1), {}],
  ['an unbalanced panel of units in clusters', studyRows(2, { units: 3, gaps: 0.2, periods: 5 }), WEIGHTED],
  ['one never treated and one always', studyRows(3, { starts: [0, 2, 2, 3, 3, 4, NEVER] }), { weights: 'w' }],
  ['none never treated', studyRows(4, { starts: [1, 2, 2, 3, 4, 4, 5] }), {}],
  ['cross-sections', studyRows(5, { people: 3, gaps: 0.1, periods: 5 }), { ...WEIGHTED, repeats: true }],
  [
    'cross-sections with one never treated',
    studyRows(6, { people: 2, starts: [2, 2, 3, 4, 4, NEVER] }),
    { repeats: true },
  ],
  ['many small clusters', studyRows(7, { periods: 3, starts: upTo(24).map((g) => [1, 2, NEVER][g % 3]) }), {}],
]

const CASES = [
  ...ESTIMATORS.flatMap((estimator) => STUDIES.map((study) => [estimator, ...study])),
  [
    'group-time',
    'never-treated comparisons',
    studyRows(8, { units: 2, periods: 5 }),
    { ...WEIGHTED, comparison: 'never' },
  ],
  ['group-time', 'cells that are skipped', withRareTrait(studyRows(9)), { covariates: ['rare'] }],
  [
    'imputation',
    'a third effect',
    withRareJobs(studyRows(10, { people: 2, periods: 5 })),
    { ...WEIGHTED, effects: ['job'] },
  ],
]

function expectAgreement(fast, weightsOf, rows) {
  expectClose(fast.estimate, literal.valueOf(weightsOf(rows), rows))
  expectClose(fast.tests.cv1.se ?? 0, literal.cv1(literal.derivatives(weightsOf, rows), rows), 1e-6)
  const jackknife = literal.jackknife(weightsOf, rows)
  if (!jackknife) return expect(fast.tests.cv3.unavailable).toMatch(/cannot be estimated without/)
  const adjusted = fast.tests['cv3-adjusted']
  expectClose([fast.tests.cv3.se, adjusted.se, adjusted.df], Object.values(jackknife))
}

describe.each(CASES)('%s on %s', (estimator, _, given, { repeats, ...options }) => {
  const rows = literal.comparable(literal.withCohorts(given, options.weights), options.effects)
  const estimate = estimator === 'imputation' ? literal.imputation : literal.groupTime
  const averaging = (wanted) => (some) => estimate(some, { ...options, repeats }, wanted)
  const overall = averaging((s, t) => t >= s)

  test('agrees with a refit, overall and by cohort', () => {
    const result = staggered(given, estimator, { ...options, by: 'cohort' })
    expect([result.n, result.clusters]).toEqual([rows.length, new Set(rows.map(({ g }) => g)).size])
    expectAgreement(result, overall, rows)
    const ofCohort = (at) => averaging((s, t) => s === at && t >= s)
    expect(result.effects.map(({ at }) => at)).toEqual(upTo(6).filter((at) => ofCohort(at)(rows)))
    expectAgreement(result.effects[0], ofCohort(result.effects[0].at), rows)
  })

  test('agrees with a refit by event time', () => {
    const { effects, preTrend } = staggered(given, estimator, { ...options, by: 'event-time', lags: 1 })
    const last = averaging((s, t) => t - s >= 1)
    expectAgreement(effects.at(-1), last, rows)
    const { at } = effects[0]
    const leads = upTo(-at).map((j) => (time) => time === at + j)
    const [first, pooled] =
      estimator === 'imputation'
        ? [leads, [(time) => time >= at]].map((dummies) => (some) => literal.imputationLead(some, options, dummies))
        : [(s, t) => t - s === at, (s, t) => t < s].map(averaging)
    expectAgreement(effects[0], first, rows)
    expectAgreement(preTrend, pooled, rows)
  })
})

describe.each(ESTIMATORS.flatMap((estimator) => [1, 4].map((study) => [estimator, ...STUDIES[study]])))(
  'under the null, %s on %s',
  (estimator, _, given, { repeats, ...options }) => {
    const rows = literal.comparable(literal.withCohorts(given, true))
    const isImputation = estimator === 'imputation'
    const weightsOf = (some) =>
      (isImputation ? literal.imputation : literal.groupTime)(some, { ...options, repeats }, (s, t) => t >= s)
    const effects = repeats && !isImputation ? ['t'] : ['u', 't']
    const residualsAt = (nullValue) => literal.underNull(rows, nullValue, isImputation ? ['x'] : [], effects)

    test('wcr is the estimate and CV1 made again on every pattern of signs, and its set inverts it', () => {
      const z = weightsOf(rows)
      const slopes = literal.derivatives(weightsOf, rows)
      const pAt = (nullValue) => {
        const residuals = residualsAt(nullValue)
        const statistics = upTo(2 ** 7).map((signs) => {
          const drawn = residuals.map((row) => ({ ...row, y: (signs >> row.g) & 1 ? -row.y : row.y }))
          return Math.abs(literal.valueOf(z, drawn) / literal.cv1(slopes, drawn))
        })
        return statistics.filter((t) => t >= statistics[0] * (1 - 1e-8)).length / statistics.length
      }
      const settings = { ...options, methods: ['wcr'], wildWeights: 'rademacher', null: 0.7, level: 0.9 }
      const { estimate, tests } = staggered(given, estimator, settings)
      expect(tests.wcr.p).toBe(pAt(0.7))
      expectInverts(tests.wcr.ci, pAt, 0.1, estimate, tests.wcr.se, 1e-3)
    })

    test("ferman-pinto gives each cluster its own period weights, and donors that have the cluster's periods", () => {
      const z = weightsOf(rows)
      const residuals = residualsAt(0.7)
      const cell = (g, t) => residuals.filter((row) => row.g === g && row.t === t)
      const total = (items, value) => items.reduce((sum, item) => sum + value(item), 0)
      const mean = (items) => total(items, ({ w, y }) => w * y) / total(items, ({ w }) => w)
      const spec = specFor('y ~ d + x | u + t', { estimator, unit: 'u', time: 't', weights: 'w' })
      const model = examined(tableFrom(given), spec).estimate.offers.contrasts(true)
      const fits = model.fitAt(0.7)
      for (const j of upTo(7)) {
        const path = upTo(5).map((t) => [t, total(cell(j, t), ({ id }) => z.get(id) ?? 0)])
        const used = path.filter(([, weight]) => Math.abs(weight) > 1e-9)
        const c = model.contrasts.findIndex(({ shares }) => shares[j] !== 0)
        if (used.length === 0) continue
        expect(model.pools[j]).toEqual(upTo(7).filter((g) => used.every(([t]) => cell(g, t).length > 0)))
        expectClose(
          model.pools[j].map((g) => model.contrasts[c].shares[j] * fits[c].values[g]),
          model.pools[j].map((g) => total(used, ([t, weight]) => weight * mean(cell(g, t)))),
        )
      }
    })
  },
)

test('imputation is the same whether its units are swept out or enter as dummies', () => {
  const rows = studyRows(11, { people: 20, periods: 5 }).map((row, i) => ({ ...row, job: i % 83 }))
  const asEffects = staggered(rows, 'imputation', { effects: ['job'], weights: 'w' })
  const asControls = staggered(rows, 'imputation', { covariates: ['factor(job)'], weights: 'w' })
  const figures = ({ estimate, tests }) => [estimate, tests.cv1.se, tests.cv3.se, tests['cv3-adjusted'].df]
  expectClose(figures(asEffects), figures(asControls))
})

test.each([20, 300])('the bootstrap moments of %i clusters are those of their scores written out', (clusters) => {
  const random = new Random('scores', clusters)
  const normals = (length) => Float64Array.from(upTo(length), () => random.normal())
  const width = 3
  const loadings = normals(clusters * width)
  const series = upTo(2).map(() => ({ own: normals(clusters), sums: normals(clusters * width) }))
  const planned = () => planWeights('webb', clusters, 1, () => new Random('weights'))
  const moments = []
  const visit = (batch) => moments.push(...batch) === 0
  drawScores({ width, loadings, multiplier: 1.5, series }, { plan: planned(), mayStopEarly: false, visit })

  const v = new Float64Array(clusters)
  const space = workspace(clusters)
  planned().fill(space, 1)
  readWeights(planned(), space, 0, v)
  const over = (count, value) => upTo(count).reduce((sum, i) => sum + value(i), 0)
  const [first, second] = series.map(({ own, sums }) => {
    const pulled = upTo(width).map((j) => over(clusters, (g) => v[g] * sums[g * width + j]))
    return upTo(clusters).map((h) => own[h] * v[h] + over(width, (j) => loadings[h * width + j] * pulled[j]))
  })
  const product = (a, b) => 1.5 * over(clusters, (h) => a[h] * b[h])
  const numerators = series.map(({ own }) => over(clusters, (g) => own[g] * v[g]))
  expectClose(moments, [...numerators, product(first, first), product(first, second), product(second, second)])
})
