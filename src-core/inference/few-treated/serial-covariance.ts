import type { Cells } from '../../linear/aggregate.ts'
import { range, zeros } from '../../numerics/vectors.ts'

/** Cell errors as an AR(1) group shock plus noise that falls with cell size. */
export interface SerialCovariance {
  readonly shockVariance: number
  readonly serial: number
  /** Multiplied by a cell's 1 / M. */
  readonly noiseVariance: number
}

const MOST_LAGS = 12
/** Near zero first, so that a tie (two periods cannot tell) goes to no serial correlation. */
const SERIAL_GRID = [...range(50).map((i) => i / 50), ...range(25).map((i) => -(i + 1) / 50)]

/** Sums over the pairs of a group's cells that lie each lag apart. A gap is (e_jt - e_js)^2, a noise 1/M_jt + 1/M_js. */
interface LagSums {
  readonly counts: Float64Array
  readonly noises: Float64Array
  readonly noiseSquares: Float64Array
  readonly gaps: Float64Array
  readonly gapsByNoise: Float64Array
}

/** The weighted cross-products of the two regressors, shock and noise, with each other and with the gaps. */
interface NormalEquations {
  shockShock: number
  shockNoise: number
  noiseNoise: number
  shockGap: number
  noiseGap: number
}

type Variances = Omit<SerialCovariance, 'serial'>

function sumByLag(cells: Cells, residuals: Float64Array): LagSums {
  const counts = zeros(MOST_LAGS + 1)
  const noises = zeros(MOST_LAGS + 1)
  const noiseSquares = zeros(MOST_LAGS + 1)
  const gaps = zeros(MOST_LAGS + 1)
  const gapsByNoise = zeros(MOST_LAGS + 1)
  for (let cell = 1; cell < cells.count; cell++) {
    for (let other = cell - 1; other >= 0 && cells.cluster[other] === cells.cluster[cell]; other--) {
      const lag = cells.period[cell] - cells.period[other]
      if (lag > MOST_LAGS) break
      const noise = cells.noise[cell] + cells.noise[other]
      const gap = (residuals[cell] - residuals[other]) ** 2
      counts[lag]++
      noises[lag] += noise
      noiseSquares[lag] += noise * noise
      gaps[lag] += gap
      gapsByNoise[lag] += gap * noise
    }
  }
  return { counts, noises, noiseSquares, gaps, gapsByNoise }
}

function normalEquationsAt(
  serial: number,
  { counts, noises, noiseSquares, gaps, gapsByNoise }: LagSums,
): NormalEquations {
  const sums = { shockShock: 0, shockNoise: 0, noiseNoise: 0, shockGap: 0, noiseGap: 0 }
  for (let lag = 1, power = serial; lag <= MOST_LAGS; lag++, power *= serial) {
    if (gaps[lag] === 0) continue
    // Squared gaps vary with their mean, so each lag counts by its inverse square.
    const weight = (counts[lag] / gaps[lag]) ** 2
    const shock = 2 * (1 - power)
    sums.shockShock += weight * counts[lag] * shock * shock
    sums.shockNoise += weight * shock * noises[lag]
    sums.noiseNoise += weight * noiseSquares[lag]
    sums.shockGap += weight * shock * gaps[lag]
    sums.noiseGap += weight * gapsByNoise[lag]
  }
  return sums
}

/** The best fit with no negative variance is among these: one variance held fixed, or both free. */
function candidateFits(equations: NormalEquations, knownNoise?: number): Variances[] {
  const { shockShock, shockNoise, noiseNoise, shockGap, noiseGap } = equations
  if (knownNoise !== undefined)
    return [
      { shockVariance: Math.max(0, (shockGap - knownNoise * shockNoise) / shockShock), noiseVariance: knownNoise },
    ]
  const candidates = [
    { shockVariance: shockGap / shockShock, noiseVariance: 0 },
    { shockVariance: 0, noiseVariance: noiseGap / noiseNoise },
  ]
  const determinant = shockShock * noiseNoise - shockNoise * shockNoise
  if (determinant > 1e-9 * shockShock * noiseNoise) {
    candidates.push({
      shockVariance: (shockGap * noiseNoise - noiseGap * shockNoise) / determinant,
      noiseVariance: (noiseGap * shockShock - shockGap * shockNoise) / determinant,
    })
  }
  return candidates
}

/** The fall in the sum of squares: 2 b'X'y - b'X'X b. */
function explainedSquares(
  equations: NormalEquations,
  { shockVariance: shock, noiseVariance: noise }: Variances,
): number {
  const { shockShock, shockNoise, noiseNoise, shockGap, noiseGap } = equations
  return (
    2 * (shock * shockGap + noise * noiseGap) -
    shock * shock * shockShock -
    2 * shock * noise * shockNoise -
    noise * noise * noiseNoise
  )
}

/**
 * Fits E(e_jt - e_js)^2 = 2 shockVariance (1 - serial^|t - s|) + noiseVariance (1/M_jt + 1/M_js) by least squares.
 * Differences are free of the group effects, whose removal would bias an autocorrelation of the residuals.
 * Pass `knownNoise` where rows within cells have measured it.
 */
export function fitSerialCovariance(cells: Cells, residuals: Float64Array, knownNoise?: number): SerialCovariance {
  const sums = sumByLag(cells, residuals)
  let best = { shockVariance: 0, serial: 0, noiseVariance: knownNoise ?? 1 }
  let mostExplained = -Infinity
  for (const serial of SERIAL_GRID) {
    const equations = normalEquationsAt(serial, sums)
    for (const candidate of candidateFits(equations, knownNoise)) {
      const { shockVariance, noiseVariance } = candidate
      const explained = explainedSquares(equations, candidate)
      const isBetter = explained - 1e-10 * Math.abs(explained) > mostExplained
      if (!(shockVariance >= 0 && noiseVariance >= 0 && isBetter)) continue
      best = { shockVariance, serial, noiseVariance }
      mostExplained = explained
    }
  }
  return best
}
