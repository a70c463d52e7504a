import { describe, expect, test } from 'vitest'
import { worded } from '../../../src-core/contract/message.ts'
import { fitLeastSquares } from '../../../src-core/estimators/least-squares/fit.ts'
import { assessOnPanel } from '../../../src-core/estimators/least-squares/panel-laws.ts'
import { assessLaw } from '../../../src-core/estimators/least-squares/simulations.ts'
import { runTest } from '../../../src-core/inference/method.ts'
import { methodById, settingsOf } from '../../../src-core/inference/methods.ts'
import { lawPanelOf } from '../../../src-core/linear/laws/panel.ts'
import { problemOf } from '../../../src-core/model/problem.ts'
import { Random } from '../../../src-core/numerics/random.ts'
import { expectClose } from '../support/checks.ts'
import { run, specFor, tableFrom, upTo } from '../support/samples.ts'

const FROM_SUMS = [
  'classical',
  'hc1',
  'cv1',
  'cv1-gstar',
  'cv3',
  'cv3-adjusted',
  'wcr',
  'wcu',
  'wcr-s',
  'enumeration',
  'ferman-pinto',
  'residual',
]

function rowsOf({ groups = 20, periods = 8, units = 1, keep = () => true } = {}) {
  const random = new Random('laws', groups, periods)
  return upTo(groups).flatMap((g) =>
    upTo(periods * units)
      .map((i) => ({ g, t: i % periods, unit: g * units + Math.floor(i / periods), region: g % 3 }))
      .map((row) => ({ ...row, x: random.normal(), w: 0.2 + random.uniform(), size: 1 + g, m: 5 + random.below(200) }))
      .map((row) => ({ ...row, y: g + Math.sin(g * row.t) + row.x + random.normal() }))
      .filter((row) => keep(row, random)),
  )
}

const TWO_WAY = 'y ~ x | g + t'
const gaps = (_, random) => random.uniform() > 0.2

const PANELS = {
  balanced: [{}, TWO_WAY, { regressors: [] }],
  'few groups': [{ groups: 5 }, TWO_WAY, { regressors: [] }],
  'more periods than groups': [{ groups: 18, periods: 25 }, TWO_WAY, { regressors: [] }],
  'a control': [{}, TWO_WAY],
  'weights by group': [{}, TWO_WAY, { regressors: [], weights: 'size' }],
  'weights by row': [{}, TWO_WAY, { weights: 'w' }],
  'cell sizes': [{}, TWO_WAY, { cellSize: 'm' }],
  gaps: [{ keep: gaps }, TWO_WAY],
  'late entry and early exit': [
    { keep: ({ g, t }) => (g % 4 === 0 ? t > 3 : g % 4 > 1 || t < 4) },
    TWO_WAY,
    { regressors: [] },
  ],
  'a group of one row': [{ keep: ({ g, t }) => g !== 2 || t === 5 }, TWO_WAY, { regressors: [] }],
  'units within groups': [{ units: 3, keep: gaps }, 'y ~ x | unit + t'],
  'regions by period': [{ groups: 30 }, 'y ~ x | g + region:t', { regressors: [] }],
  trends: [{}, 'y ~ x + factor(g):t | g + t'],
  'many groups': [{ groups: 60, periods: 4 }, TWO_WAY, { weights: 'w' }],
}

function panelFor(shape, formula, options) {
  const spec = specFor(formula, { cluster: ['g'], time: 't', param: ['x'], draws: 99, ...options })
  const { regression } = fitLeastSquares(problemOf(tableFrom(rowsOf(shape)), { ...spec, param: [] }), spec)
  return { spec, regression, panel: lawPanelOf(regression) }
}

function lawsOn({ cluster, period }) {
  const random = new Random('starts')
  return [1, 1, 2, 3, 5, cluster.count - 1, cluster.count].map((treated) => {
    const starts = new Int32Array(cluster.count).fill(-1)
    const chosen = random.shuffle(Int32Array.from(upTo(cluster.count))).subarray(0, treated)
    for (const g of chosen) starts[g] = 1 + random.below(period.count - 1)
    return starts
  })
}

function answerOf({ estimate }, id, nullValue, settings) {
  return worded(runTest(methodById(id), { estimate, nullValues: [nullValue], settings, random: () => new Random(id) }))
}

function expectSame(actual, expected, label) {
  if (typeof expected === 'number') return expectClose(actual, expected, 1e-7)
  if (typeof expected !== 'object') return expect(actual, label).toBe(expected)
  expect(Object.keys(actual).sort(), label).toEqual(Object.keys(expected).sort())
  for (const key of Object.keys(expected)) expectSame(actual[key], expected[key], `${label} ${key}`)
}

describe.each(Object.keys(PANELS))('laws on a panel with %s', (name) => {
  const { spec, regression, panel } = panelFor(...PANELS[name])
  const pairs = lawsOn(regression.data.frame).flatMap((starts) => {
    const fitted = assessLaw(regression, starts)
    const summed = assessOnPanel(panel, starts, () => expect.unreachable('The full fit was asked for.'))
    return fitted || summed ? [{ fitted, summed }] : []
  })

  test('have the facts of their full fits', () => {
    expect(pairs.length).toBeGreaterThan(4)
    for (const { fitted, summed } of pairs) {
      expectSame(summed.estimate.values, fitted.estimate.values, 'estimate')
      expectSame(worded({ ...summed.facts() }), worded({ ...fitted.facts() }), 'facts')
    }
  })

  test.each([
    [0, 'auto', 'symmetric'],
    [-0.4, 'webb', 'equal-tail'],
    [0.2, 'normal', 'upper'],
  ])('give every test the answer of their full fits: null %s, %s weights, %s', (nullValue, wildWeights, tail) => {
    const settings = settingsOf({ ...spec, wildWeights, tail }, 'p-value')
    for (const { fitted, summed } of pairs)
      for (const id of FROM_SUMS)
        expectSame(answerOf(summed, id, nullValue, settings), answerOf(fitted, id, nullValue, settings), id)
  })
})

test('a law has the p-values of an analysis of the same treatment', () => {
  const { spec, panel } = panelFor({ keep: gaps }, TWO_WAY, { weights: 'w' })
  const starts = Int32Array.from(upTo(20), (g) => (g % 4 === 0 ? 2 + g / 4 : -1))
  const rows = rowsOf({ keep: gaps }).map((row) => ({ ...row, d: +(starts[row.g] >= 0 && row.t >= starts[row.g]) }))
  const { tests } = run(rows, 'y ~ d + x | g + t', {
    ...spec,
    regressors: ['d', 'x'],
    param: ['d'],
    methods: FROM_SUMS,
  })
  const { estimate } = assessOnPanel(panel, starts, () => undefined)
  const settings = settingsOf(spec, 'p-value')
  for (const id of FROM_SUMS) {
    const request = { estimate, nullValues: [0], settings, random: () => new Random(spec.seed, id) }
    expectClose(runTest(methodById(id), request).p, tests[id].p)
  }
})

test('other tests take the full fit', () => {
  const { spec, regression, panel } = panelFor({}, TWO_WAY)
  const starts = lawsOn(regression.data.frame)[4]
  const fitted = assessLaw(regression, starts)
  const settings = settingsOf(spec, 'p-value')
  for (const id of ['cv2', 'wcu-s', 'wcr-b', 'conley-taber', 'ri-t'])
    expect(
      answerOf(
        assessOnPanel(panel, starts, () => fitted),
        id,
        0,
        settings,
      ),
    ).toEqual(answerOf(fitted, id, 0, settings))
})

test('a law that the effects absorb is left to the full fit', () => {
  const { regression, panel } = panelFor({}, TWO_WAY)
  const starts = new Int32Array(20).fill(3)
  expect([assessOnPanel(panel, starts, () => undefined), assessLaw(regression, starts)]).toEqual([undefined, undefined])
})

test.each([
  ['y ~ x | t', {}],
  ['y ~ x | g', {}],
  [TWO_WAY, { cluster: ['g', 't'] }],
])('%s %j is no two-way panel', (formula, options) => expect(panelFor({}, formula, options).panel).toBeUndefined())

test('groups that are alike share a pattern, also with weights of their own', () => {
  const counts = ['balanced', 'weights by group', 'regions by period', 'late entry and early exit', 'a control'].map(
    (name) => panelFor(...PANELS[name]).panel.patterns.matrices.length,
  )
  expect(counts).toEqual([1, 1, 3, 3, 20])
})
