import { describe, expect, test } from 'vitest'
import { expectClose, MODELS } from '../support/checks.ts'
import { inner, literalModel, total } from '../support/literal.ts'
import { microRows, run } from '../support/samples.ts'

const rows = microRows(1)
const ANALYTIC = ['classical', 'hc1', 'cv1', 'cv1-gstar', 'cv2', 'cv3']

describe.each(MODELS)('against dense dummies: $name', (model) => {
  const literal = literalModel(rows, model)
  const analysed = () => run(rows, model.formula, { weights: model.weights, methods: ANALYTIC, rho: 0.3 })
  const { n, y, z, rank } = literal
  const u = literal.residuals(y)

  test('the estimate, k and the coefficient table', () => {
    const result = analysed()
    expectClose(result.estimate, literal.estimates(y)[0])
    expect(result.k).toBe(literal.k)
    const listed = result.coefficients.filter(({ name }) => name !== '(Intercept)')
    expectClose(
      listed.map(({ estimate }) => estimate),
      literal.coefficients.slice(0, 2),
    )
    expectClose(listed[1].se, Math.sqrt(literalModel(rows, { ...model, tested: 2 }).cv1(y)[1][1]))
  })

  test('every standard error and its degrees of freedom', () => {
    const { tests } = analysed()
    expectClose(
      [tests.classical.se, tests.classical.df],
      [Math.sqrt((inner(u, u) / (n - rank)) * inner(z, z)), n - rank],
    )
    expectClose(tests.hc1.se, Math.sqrt((total(z.map((value, i) => (value * u[i]) ** 2)) * n) / (n - rank)))
    expectClose([tests.cv1.se, tests.cv1.df], [Math.sqrt(literal.cv1(y)[0][0]), literal.G - 1])
    const { se, df } = literal.cv2()
    expectClose([tests.cv2.se, tests.cv2.df], [se, df])
    expectClose(tests.cv3.se, Math.sqrt(literal.cv3(y)[0][0]))
  })

  test('G*, leverage and the estimates without each cluster', () => {
    const { tests, diagnostics } = analysed()
    const squares = literal.clusters.map((members) => total(members.map((i) => z[i] ** 2)))
    const gammas = literal.clusters.map(
      (members, g) => 0.7 * squares[g] + 0.3 * total(members.map((i) => z[i] * literal.roots[i])) ** 2,
    )
    expectClose(tests['cv1-gstar'].df, total(gammas) ** 2 / inner(gammas, gammas) - 1)
    expectClose(
      diagnostics.clusters.map(({ partialLeverage }) => partialLeverage),
      squares.map((square) => square / total(squares)),
    )
    expectClose(
      diagnostics.clusters.map(({ leverage }) => leverage),
      literal.leverage(),
    )
    expectClose(
      diagnostics.clusters.map(({ estimateWithout }) => estimateWithout),
      literal.estimatesWithout(y).flat(),
    )
  })

  test('joint tests', () => {
    const joint = literalModel(rows, { ...model, tested: 2 })
    const answer = run(rows, model.formula, {
      weights: model.weights,
      param: model.regressors,
      null: [0.1, -0.2],
      methods: ['cv1', 'cv3'],
    })
    expectClose(answer.tests.cv1.statistic, joint.statistic(y, [0.1, -0.2]))
    expectClose(answer.tests.cv3.statistic, joint.statistic(y, [0.1, -0.2], joint.cv3))
    expect(answer.tests.cv1).toMatchObject({ restrictions: 2, df: 5 })
  })
})

test('rho comes from the fit with cluster dummies, net of what is constant within clusters', () => {
  const data = rows.map((row) => ({ ...row, rich: +(row.g >= 4) }))
  const within = literalModel(data, { regressors: ['x'], effects: ['g'] })
  const u = within.residuals(within.y)
  const effects = within.clusters.map(
    (members) => total(members.map((i) => data[i].y - within.coefficients[0] * data[i].x)) / members.length,
  )
  const rhoFrom = (groups) => {
    const between =
      total(groups.flatMap((group) => group.map((value) => (value - total(group) / group.length) ** 2))) / 5
    return between / (between + inner(u, u) / (within.n - within.rank))
  }
  const rhoOf = (formula) => run(data, formula, { methods: ['cv1'] }).diagnostics.rho
  expectClose(rhoOf('y ~ x'), rhoFrom([effects]))
  expectClose(rhoOf('y ~ x | g'), rhoFrom([effects]))
  expectClose(rhoOf('y ~ x + rich'), rhoFrom([effects.slice(0, 4), effects.slice(4)]))
  expectClose(rhoOf('y ~ x | rich'), rhoOf('y ~ x + rich'))
  expectClose(rhoOf('y ~ x | job'), rhoOf('y ~ x + factor(job)'))
})

test('with one treated cluster CV2 takes the pseudo-inverse root and CV3 names the cluster', () => {
  const data = rows.map((row) => ({ ...row, d: +(row.g === 2 && row.t === 2) }))
  const { se, df } = literalModel(data, { regressors: ['d', 'c'], effects: ['g', 't'] }).cv2()
  const { tests, diagnostics } = run(data, 'y ~ d + c | g + t', { methods: ['cv2', 'cv3', 'wcr-s', 'wcr'] })
  expectClose([tests.cv2.se, tests.cv2.df], [se, df], 1e-7)
  expect(tests.cv3.unavailable).toContain('cluster "2"')
  expect(tests['wcr-s'].unavailable).toContain('cluster "2"')
  expect(tests.wcr.p).toBeGreaterThan(0)
  expect(diagnostics.clusters.map((cluster) => 'estimateWithout' in cluster)).toEqual([
    true,
    true,
    false,
    true,
    true,
    true,
  ])
})

test('two-way CV1 is V(a) + V(b) - V(a and b) on the smaller count', () => {
  const literal = literalModel(rows, { regressors: ['x', 'c'], clusterings: ['g', 'job'] })
  const { tests, clusterings } = run(rows, 'y ~ x + c', { cluster: ['job', 'g'], methods: ['cv1'] })
  expectClose([tests.cv1.se, tests.cv1.df], [Math.sqrt(literal.cv1(literal.y)[0][0]), 5])
  expect(clusterings).toEqual([
    { name: 'g', count: 6 },
    { name: 'job', count: 9 },
  ])
})

test('a combination equals the coefficient of the reparametrized model', () => {
  const methods = [...ANALYTIC, 'wcr', 'wcr-b', 'pairs']
  const combined = run(rows, 'y ~ x + c | t', {
    param: ['x', 'c'],
    testing: 'combination',
    combination: [1, -2],
    null: 0.5,
    methods,
    draws: 199,
  })
  const direct = run(rows, 'y ~ x + I(c + 2 * x) | t', { null: 0.5, methods, draws: 199 })
  expect(combined.param).toBe('x - 2*c')
  for (const id of methods)
    expectClose(
      [combined.tests[id].p, ...combined.tests[id].ci.flat()],
      [direct.tests[id].p, ...direct.tests[id].ci.flat()],
      1e-7,
    )
})

test('the intercept is listed and can be tested', () => {
  const listed = run(rows, 'y ~ x + c', { weights: 'w', methods: ['cv1'] }).coefficients[0]
  const tested = run(rows, 'y ~ x + c', { weights: 'w', param: ['(Intercept)'], methods: ['cv1'] })
  expectClose([listed.estimate, listed.se], [tested.estimate, tested.tests.cv1.se])
  expectClose(listed.estimate, literalModel(rows, { regressors: ['x', 'c'], weights: 'w' }).coefficients[2])
})

test('one-sided t tests halve the p-value and leave one end open', () => {
  const [two, upper, lower] = ['symmetric', 'upper', 'lower'].map(
    (tail) => run(rows, 'y ~ x + c', { tail, null: -1, methods: ['cv1'] }).tests.cv1,
  )
  expectClose([upper.p, lower.p], [two.p / 2, 1 - two.p / 2])
  expect([upper.ci[0][1], lower.ci[0][0]]).toEqual([null, null])
  expectClose(upper.ci[0][0], run(rows, 'y ~ x + c', { level: 0.9, methods: ['cv1'] }).tests.cv1.ci[0][0])
})
