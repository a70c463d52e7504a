import { Matrix, solve } from 'ml-matrix'
import { expect, test } from 'vitest'
import { readComparison } from '../../../src-core/inference/few-treated/comparison.ts'
import { glsWeights } from '../../../src-core/inference/few-treated/fgls.ts'
import { fitSerialCovariance } from '../../../src-core/inference/few-treated/serial-covariance.ts'
import { expectClose } from '../support/checks.ts'
import { inner, total } from '../support/literal.ts'
import { panelRows } from '../support/panels.ts'
import { leastSquaresFit, run, specFor, tableFrom, upTo } from '../support/samples.ts'

const SERIALS = upTo(75).map((i) => (i - 25) / 50)
const DID = 'y ~ d | g + t'

/** Errors with no group or period effects, over more periods than lags are used, with some cells missing. */
const errorRows = (options) =>
  panelRows(1, { groups: 8, periods: 15, sizeOf: (g, t) => 1 + ((g * g + t) % 9), ...options })
    .map((row) => ({ ...row, y: row.y - row.g - Math.sin(row.t) }))
    .filter((_, i) => i % 11 !== 4)

function fitted(rows, knownNoise) {
  const cells = {
    count: rows.length,
    cluster: rows.map(({ g }) => g),
    period: rows.map(({ t }) => t),
    noise: rows.map(({ m }) => 1 / m),
  }
  const residuals = rows.map(({ y }) => y)
  return fitSerialCovariance(cells, residuals, knownNoise)
}

/** Least squares over every pair of a group's cells up to 12 periods apart, each over the mean gap at its lag. */
function literalFit(rows, knownNoise) {
  const pairs = rows.flatMap((a) =>
    rows
      .filter((b) => a.g === b.g && a.t > b.t && a.t - b.t <= 12)
      .map((b) => ({ lag: a.t - b.t, gap: (a.y - b.y) ** 2, noise: 1 / a.m + 1 / b.m })),
  )
  const meanGaps = upTo(13).map((lag) => {
    const gaps = pairs.filter((pair) => pair.lag === lag).map(({ gap }) => gap)
    return total(gaps) / gaps.length
  })
  const column = (valueOf) => pairs.map((pair) => valueOf(pair) / meanGaps[pair.lag])
  const gaps = column(({ gap }) => gap)
  const noises = column(({ noise }) => noise)
  const fits = SERIALS.flatMap((serial) => {
    const shocks = column(({ lag }) => 2 * (1 - serial ** lag))
    const shockGiven = (noise) =>
      Math.max(0, inner(shocks, gaps) - noise * inner(shocks, noises)) / inner(shocks, shocks)
    const gram = new Matrix([shocks, noises].map((left) => [inner(left, shocks), inner(left, noises)]))
    const both = solve(gram, Matrix.columnVector([inner(shocks, gaps), inner(noises, gaps)])).to1DArray()
    const candidates =
      knownNoise === undefined
        ? [both, [shockGiven(0), 0], [0, inner(noises, gaps) / inner(noises, noises)]]
        : [[shockGiven(knownNoise), knownNoise]]
    return candidates
      .filter((variances) => variances.every((variance) => variance >= 0))
      .map(([shock, noise]) => ({
        values: [shock, shock > 0 ? serial : 0, noise],
        squares: total(gaps.map((gap, i) => (gap - shock * shocks[i] - noise * noises[i]) ** 2)),
      }))
  })
  return fits.reduce((best, fit) => (fit.squares < best.squares ? fit : best)).values
}

test.each([
  ['shocks and noise', { serial: 0.7, noise: 2 }, undefined],
  ['shocks that alternate', { serial: -0.4, noise: 1 }, undefined],
  ['shocks alone', { serial: 0.5 }, undefined],
  ['noise alone', { shock: 0, noise: 2 }, undefined],
  ['noise that is known', { serial: 0.7, noise: 2 }, 4],
  ['known noise that explains everything', { shock: 0, noise: 1 }, 3],
])('the serial covariance is the least-squares fit to all pairs of cells: %s', (_, options, knownNoise) => {
  const rows = errorRows(options)
  const { shockVariance, serial, noiseVariance } = fitted(rows, knownNoise)
  expectClose([shockVariance, serial, noiseVariance], literalFit(rows, knownNoise))
})

test('two periods cannot show serial correlation, and none is claimed', () => {
  expect(fitted(errorRows({ periods: 2, serial: 0.9 })).serial).toBe(0)
})

test('the FGLS estimate applies the GLS weights to the outcome, and the note gives the fitted correlation', () => {
  const rows = panelRows(2, { groups: 8, serial: 0.8, noise: 1, effect: 2, sizeOf: (g) => 2 + g })
  const options = { time: 't', cellSize: 'm', methods: ['ferman-pinto-fgls'], draws: 19 }
  const { design, residuals } = leastSquaresFit(tableFrom(rows), specFor(DID, options))
  const comparison = readComparison(design)
  const covariance = fitSerialCovariance(comparison.cells, comparison.cells.means(residuals))
  const weights = [...glsWeights(comparison, covariance, 6)]
  const { estimate, notes } = run(rows, DID, options).tests['ferman-pinto-fgls']
  expectClose(estimate, total(rows.map(({ y }, cell) => weights[cell] * y)))
  expect(notes).toContainEqual(expect.stringContaining(`serial correlation of ${covariance.serial.toFixed(2)}`))
})
