import { describe, expect, test } from 'vitest'
import { bootstrapDraws } from '../../../src-core/analysis/draws.ts'
import { runDraws } from '../../../src-core/inference/wild/run-draws.ts'
import { planDistinctSigns, planWeights, readWeights } from '../../../src-core/inference/wild/weights.ts'
import { cv1Parts } from '../../../src-core/linear/design.ts'
import { plainWorkspace } from '../../../src-core/numerics/kernels.ts'
import { Random } from '../../../src-core/numerics/random.ts'
import { expectClose, expectInverts, MODELS } from '../support/checks.ts'
import { distinct, literalModel, literalP, total } from '../support/literal.ts'
import { microRows, run, leastSquaresFit, specFor, tableFrom, upTo } from '../support/samples.ts'

const rows = microRows(2, 6, 3, 9, 4)
const table = tableFrom(rows)
const SEED = 7

const VARIANTS = ['wcr', 'wcu'].flatMap((base) =>
  ['', '-s', '-v', '-b'].map((suffix) => ({
    id: base + suffix,
    restricted: base === 'wcr',
    jackknifed: /[sb]/.test(suffix),
    useCv3: /[vb]/.test(suffix),
  })),
)

function vectorsOf(plan) {
  const space = plainWorkspace(plan.stride)
  return upTo(plan.total).map(() => {
    const weights = new Float64Array(plan.groups)
    plan.fill(space, 1)
    readWeights(plan, space, 0, weights)
    return weights
  })
}

/** The weights that a method draws, spread over the rows. */
function rowWeights(method, distribution, draws, groupOf = (row) => row.g, data = rows) {
  const groups = distinct(data.map(groupOf))
  const plan = planWeights(distribution, groups.length, draws, () => new Random(SEED, method))
  return vectorsOf(plan).map((weights) => data.map((row, i) => weights[groups.indexOf(groupOf(row, i))]))
}

function expectMatches(model, variant, options, vectors, literalOptions = {}) {
  const literal = literalModel(rows, { ...model, ...literalOptions })
  const settings = { weights: model.weights, seed: SEED, null: 0.2, level: 0.8, methods: [variant.id], ...options }
  const expected = literal.wild(
    variant,
    upTo(literalOptions.tested ?? 1).map(() => 0.2),
    vectors,
  )
  const { estimate, tests } = run(rows, model.formula, settings)
  const answer = tests[variant.id]
  expectClose(answer.statistic, expected.observed)
  expectClose(
    bootstrapDraws(table, specFor(model.formula, settings), variant.id).statistic,
    expected.draws.filter((draw) => !Number.isNaN(draw)),
    1e-6,
  )
  expect(answer.p).toBe(literalP(expected, settings.tail))
  if (!literalOptions.tested)
    expectInverts(
      answer.ci,
      (value) => literalP(literal.wild(variant, [value], vectors), settings.tail),
      0.2,
      estimate,
      answer.se,
    )
}

describe.each(MODELS)('against a refit for every draw: $name', (model) => {
  test.each(VARIANTS)('$id with its confidence set', (variant) => {
    expectMatches(model, variant, { wildWeights: 'webb', draws: 29 }, rowWeights(variant.id, 'webb', 29))
  })

  test.each([VARIANTS[0], VARIANTS[3], VARIANTS[5]])('$id, jointly', (variant) => {
    expectMatches(model, variant, { param: model.regressors, draws: 29 }, rowWeights(variant.id, 'webb', 29), {
      tested: 2,
    })
  })

  test.each([{ id: 'wr', restricted: true }, { id: 'wu' }])('$id', (variant) => {
    expectMatches(
      model,
      variant,
      { draws: 29 },
      rowWeights(variant.id, 'rademacher', 29, (_, i) => i),
    )
  })

  test('subcluster weights', () => {
    expectMatches(
      model,
      VARIANTS[0],
      { drawBy: ['t'], draws: 29 },
      rowWeights('wcr', 'rademacher', 29, (row) => 10 * row.g + row.t),
    )
  })

  test('pairs', () => {
    const literal = literalModel(rows, model)
    const random = new Random(SEED, 'pairs')
    const expected = upTo(12).flatMap(() => {
      const picks = upTo(6).map(() => random.below(6))
      const resample = picks.flatMap((g, copy) =>
        rows.filter((row) => row.g === g).map((row) => ({ ...row, g: copy, person: 1000 * copy + row.person })),
      )
      const refit = literalModel(resample, model)
      if (refit.rank === literalModel(resample, { ...model, regressors: model.regressors.slice(1) }).rank) return []
      // The bootstrap keeps the sample's k.
      return (
        refit.statistic(refit.y, literal.estimates(literal.y)) * Math.sqrt((refit.n - literal.k) / (refit.n - refit.k))
      )
    })
    expectClose(
      bootstrapDraws(table, specFor(model.formula, { weights: model.weights, seed: SEED, draws: 12 }), 'pairs')
        .statistic,
      expected,
      1e-6,
    )
  })
})

test.each(['rademacher', 'four-point', 'mammen', 'normal'])('%s weights', (wildWeights) => {
  expectMatches(MODELS[3], VARIANTS[0], { wildWeights, draws: 70 }, rowWeights('wcr', wildWeights, 70))
})

describe.each(['upper', 'lower', 'equal-tail'])('the %s p-value and set', (tail) => {
  test.each([VARIANTS[0], VARIANTS[1], VARIANTS[4]])('$id', (variant) => {
    expectMatches(
      MODELS[2],
      variant,
      { tail, wildWeights: 'rademacher', draws: 64 },
      rowWeights(variant.id, 'rademacher', 64),
    )
  })
})

describe.each([MODELS[1], { ...MODELS[2], formula: 'y ~ x + c | g + t', regressors: ['x', 'c'] }])(
  'two-way: $name',
  (model) => {
    const [options, clusterings] = [{ cluster: ['g', 'job'], draws: 99 }, ['g', 'job']]
    test.each([VARIANTS[0], VARIANTS[4]])('$id draws by the dimension with fewer clusters', (variant) => {
      expectMatches(model, variant, options, rowWeights(variant.id, 'webb', 99), { clusterings })
    })
    test('or by the one asked for', () => {
      expectMatches(
        model,
        VARIANTS[0],
        { ...options, drawBy: ['job'] },
        rowWeights('wcr', 'webb', 99, (row) => row.job),
        { clusterings },
      )
    })
  },
)

describe.each([{}, { drawBy: ['t'] }, { cluster: ['g', 'job'] }, { cluster: ['g', 'job'], drawBy: ['t'] }])(
  'all ways of computing the draws agree, with %o',
  (options) => {
    test.each(
      MODELS.flatMap((model) => ['rademacher', 'webb', 'normal'].map((distribution) => ({ ...model, distribution }))),
    )('$name, $distribution', (model) => {
      const spec = specFor(model.formula, { weights: model.weights, ...options })
      const { design, residuals } = leastSquaresFit(table, spec)
      const [direction] = design.directions
      const groups = design.frame.drawBy ?? design.frame.cluster
      const series = [residuals, direction].map((vector) => ({ direction, score: direction, residuals: vector }))
      const [expected, ...others] = ['by-draw', 'dense', 'dense-by-column', 'low-rank'].map((strategy) => {
        const all = []
        const plan = planWeights(model.distribution, groups.count, 9, () => new Random(1))
        runDraws(
          { span: design.span, series, groups, parts: cv1Parts(design) },
          plan,
          false,
          (moments) => all.push(...moments) < 0,
          strategy,
        )
        return all
      })
      for (const moments of others) expectClose(moments, expected)
    })
  },
)

test.each([
  ['rademacher', 0, 1],
  ['webb', 0, 7 / 6],
  ['four-point', 0, 5 / 4],
  ['mammen', 1, 2],
  ['normal', 0, 3],
])('%s weights have mean 0, variance 1 and the known higher moments', (distribution, third, fourth) => {
  const weights = vectorsOf(planWeights(distribution, 50, 4000, () => new Random(3))).flatMap((vector) => [...vector])
  const moments = [1, 2, 3, 4].map((power) => total(weights.map((weight) => weight ** power)) / weights.length)
  moments.forEach((moment, i) => expect(Math.abs(moment - [0, 1, third, fourth][i])).toBeLessThan(0.02 * (i + 1)))
})

describe('enumeration', () => {
  test('gives the two ends of the p-value, which differ by the two patterns that reproduce t', () => {
    const { wcr, enumeration } = run(rows, 'y ~ x + c', {
      methods: ['wcr', 'enumeration'],
      wildWeights: 'rademacher',
    }).tests
    expect(enumeration).toMatchObject({ draws: 64, enumerated: true, p: wcr.p, pLower: wcr.p - 2 / 64 })
    expect(enumeration.pSe).toBeUndefined()
  })

  test('needs only half of the patterns for a symmetric test', () => {
    const [half, all] = [32, 64].map(
      (draws) => run(rows, 'y ~ x + c', { methods: ['enumeration'], draws }).tests.enumeration,
    )
    expect(half).toMatchObject({ draws: 32, enumerated: true, p: all.p })
  })

  test('never repeats a pattern or its mirror image when partial', () => {
    const patterns = vectorsOf(planDistinctSigns(10, 500, true, () => new Random(1))).map((signs) =>
      signs.map((sign) => sign * signs[0]).join(),
    )
    expect(new Set(patterns).size).toBe(500)
  })

  test('gives the whole line when five clusters cannot reach 5%', () => {
    expect(run(microRows(1, 5), 'y ~ x + c', { methods: ['enumeration'] }).tests.enumeration.ci).toEqual([[null, null]])
  })
})

test('a set that comes in pieces is reported so', () => {
  const found = upTo(40)
    .map((seed) => microRows(seed, 6, 3, 3, 4).map((row) => ({ ...row, d: +(row.g === 0) })))
    .map((data) => ({ data, result: run(data, 'y ~ d + c', { methods: ['wcr'], draws: 99, level: 0.8, seed: SEED }) }))
    .filter(({ result }) => result.tests.wcr.ci.length > 1)
  expect(found.length).toBeGreaterThan(0)
  for (const { data, result } of found.slice(0, 3)) {
    const [literal, vectors] = [
      literalModel(data, { regressors: ['d', 'c'] }),
      rowWeights('wcr', 'webb', 99, undefined, data),
    ]
    expectInverts(
      result.tests.wcr.ci,
      (value) => literalP(literal.wild(VARIANTS[0], [value], vectors)),
      0.2,
      result.estimate,
      result.tests.wcr.se,
    )
  }
})
