// The errors that simulations draw. Normal ones are linear in the generator's output, so their covariance is found exactly.
import { describe, expect, test } from 'vitest'
import { errorProcessFor } from '../../../src-core/estimators/least-squares/error-process.ts'
import { fitSerialCovariance } from '../../../src-core/inference/few-treated/serial-covariance.ts'
import { errorDrawer, lawsFor } from '../../../src-core/linear/error-laws.ts'
import { Random } from '../../../src-core/numerics/random.ts'
import { expectClose } from '../support/checks.ts'
import { inner, literalModel, total } from '../support/literal.ts'
import { panelRows } from '../support/panels.ts'
import { leastSquaresFit, microRows, run, specFor, tableFrom, upTo } from '../support/samples.ts'

const PROCESS = { cluster: 0.3, shock: 0.7, serial: 0.6, row: 2 }
const fitOf = (rows, formula, options) => leastSquaresFit(tableFrom(rows), specFor(formula, options))
const mean = (values) => total(values) / values.length

/** One row for each cell, in the order of the frame. One cell is missing, so that a shock must skip a period. */
const cells = panelRows(1, { groups: 3, periods: 4, sizeOf: (g, t) => 1 + 4 * g + t }).filter((_, i) => i !== 5)
const frameOf = (options) => fitOf(cells, 'y ~ d', { time: 't', ...options }).design.frame

function covarianceOf(draw) {
  const responses = upTo(80).map((impulse) => {
    let calls = 0
    return draw({ normal: () => +(calls++ === impulse) })
  })
  const loadsOf = (i) => responses.map((errors) => errors[i])
  return cells.map((_, i) => cells.map((_, j) => inner(loadsOf(i), loadsOf(j))))
}

const sharedPart = (a, b) => (a.g === b.g ? 0.3 + 0.7 * 0.6 ** Math.abs(a.t - b.t) : 0)
const byPair = (entryOf) => cells.map((a) => cells.map((b) => entryOf(a, b)))

describe('normal errors', () => {
  test('add a cluster effect, an AR(1) shock and noise', () => {
    expectClose(
      covarianceOf(errorDrawer(frameOf(), PROCESS)),
      byPair((a, b) => sharedPart(a, b) + (a === b ? 2 : 0)),
    )
  })

  test('have noise in proportion to 1 / M where rows are means', () => {
    const meanInverse = mean(cells.map(({ m }) => 1 / m))
    expectClose(
      covarianceOf(errorDrawer(frameOf({ cellSize: 'm' }), PROCESS)),
      byPair((a, b) => sharedPart(a, b) + (a === b ? 2 / a.m / meanInverse : 0)),
    )
  })

  test('give each of two clusterings half of the cluster effect', () => {
    expectClose(
      covarianceOf(errorDrawer(frameOf({ cluster: ['g', 't'] }), { ...PROCESS, shock: 0 })),
      byPair((a, b) => 0.15 * (+(a.g === b.g) + +(a.t === b.t)) + (a === b ? 2 : 0)),
    )
  })
})

describe('the harder laws', () => {
  test('are offered where they can differ from normal errors', () => {
    const always = ['normal', 'skewed', 'heavy-tailed']
    expect(lawsFor(frameOf())).toEqual([...always, 'own-residuals'])
    expect(lawsFor(frameOf({ cellSize: 'm' }))).toEqual([...always, 'size-dependent', 'own-residuals'])
    expect(lawsFor(frameOf({ cluster: ['g', 't'] }))).toEqual(always)
  })

  test('size-dependent shocks have a variance that falls with the root of size, and is unchanged at the median', () => {
    const draw = errorDrawer(frameOf({ cellSize: 'm' }), { ...PROCESS, row: 0 })
    const sizes = [10, 20, 42]
    expectClose(
      covarianceOf((random) => draw(random, 'size-dependent')),
      byPair((a, b) => sharedPart(a, b) * Math.sqrt(20 / sizes[a.g])),
    )
  })

  test('heavy tails divide a whole cluster by one chi, scaled so that the variance stays', () => {
    const draw = errorDrawer(frameOf(), PROCESS)
    const random = { normal: () => 1, chi: (dimensions) => 2 * dimensions }
    // The inverse square of a chi on five dimensions has a mean of 1/3.
    expectClose(
      draw(random, 'heavy-tailed'),
      draw(random).map((error) => (error * Math.sqrt(3)) / 10),
    )
  })

  test('skewed errors are centred exponentials', () => {
    const draw = errorDrawer(frameOf(), { cluster: 0, shock: 0, serial: 0, row: 4 })
    const errors = draw({ normal: () => 0, uniform: () => Math.exp(-3) }, 'skewed')
    expectClose(errors, Array(cells.length).fill(2 * (3 - 1)))
  })

  test("the user's residuals move between clusters by whole paths, rescaled to each cell, with some normal error", () => {
    const rows = panelRows(1, { groups: 3, periods: 4, sizeOf: (g, t) => 1 + 4 * g + t })
    const { design, residuals } = fitOf(rows, 'y ~ d', { time: 't', cellSize: 'm' })
    const draw = errorDrawer(design.frame, PROCESS, residuals)
    const random = { normal: () => 1, word: () => -1, shuffle: (order) => order.toReversed() }
    const meanInverse = mean(rows.map(({ m }) => 1 / m))
    const deviations = rows.map(({ m }) => Math.sqrt(1 + 2 / m / meanInverse))
    const moved = rows.map(({ g, t }, i) => (deviations[i] * residuals[4 * (2 - g) + t]) / deviations[4 * (2 - g) + t])
    const normal = [...draw(random)]
    const smoothing = 3 ** (-1 / 3)
    const factor = (smoothing * Math.hypot(...moved)) / Math.hypot(...normal)
    expectClose(
      draw(random, 'own-residuals'),
      moved.map((value, i) => Math.sqrt(1 - smoothing ** 2) * value + factor * normal[i]),
    )
  })
})

describe('the process behind a design check', () => {
  const rows = microRows(1, 8, 4, 16, 4)
  const valuesOf = ({ cluster, shock, serial, row }) => [cluster, shock, serial, row]
  const residualsOf = (model) => {
    const literal = literalModel(rows, model)
    const u = literal.residuals(literal.y)
    return { u, variance: inner(u, u) / (literal.n - literal.rank) }
  }

  test.each([[[]], [['g']]])('without time splits the residual variance by rho, with the effects %j', (effects) => {
    const formula = effects.length > 0 ? 'y ~ x | g' : 'y ~ x'
    const { rho } = run(rows, formula, { methods: ['cv1'] }).diagnostics
    const { variance } = residualsOf({ regressors: ['x'], effects })
    const all = effects.length > 0 ? variance / (1 - rho) : variance
    expectClose(valuesOf(errorProcessFor(fitOf(rows, formula), {})), [rho * all, 0, 0, (1 - rho) * all])
    expectClose(valuesOf(errorProcessFor(fitOf(rows, formula), { rhoE: 0.25 })), [0.25 * all, 0, 0, 0.75 * all])
  })

  test('over time takes the noise from within cells, and calls lasting what noise and shocks leave of the cell means', () => {
    const random = new Random('lasting')
    const levels = upTo(8).map(() => 5 * random.normal())
    const data = rows.map((row) => ({
      ...row,
      y: levels[row.g] + Math.sin(row.g * 7 + row.t * row.t) + random.normal(),
    }))
    const literal = literalModel(data, { regressors: ['x'] })
    const u = literal.residuals(literal.y)
    const byCell = upTo(32).map((cell) => u.filter((_, i) => 4 * data[i].g + data[i].t === cell))
    const means = byCell.map(mean)
    const noise = byCell.map(({ length }) => 1 / length)
    const row = total(byCell.flatMap((own, cell) => own.map((value) => (value - means[cell]) ** 2))) / (u.length - 32)
    const layout = {
      count: 32,
      cluster: upTo(32).map((cell) => cell >> 2),
      period: upTo(32).map((cell) => cell % 4),
      noise,
    }
    const { shockVariance: shock, serial } = fitSerialCovariance(layout, means, row)
    const cluster = mean(means.map((value) => value ** 2)) - row * mean(noise) - shock
    const fit = fitOf(data, 'y ~ x', { time: 't' })
    expect(Math.min(cluster, shock)).toBeGreaterThan(0.1)
    expectClose(valuesOf(errorProcessFor(fit, {})), [cluster, shock, serial, row])

    const all = cluster + shock + row
    const shared = (0.2 * all) / (cluster + shock)
    const chosen = errorProcessFor(fit, { rhoE: 0.2, serial: 0.9 })
    expectClose(valuesOf(chosen), [shared * cluster, shared * shock, 0.9, 0.8 * all])
  })
})
