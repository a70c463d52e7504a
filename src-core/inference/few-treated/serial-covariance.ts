import type { Cells } from '../../model/aggregate.ts'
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

/**
 * Fits E(e_jt - e_js)^2 = 2 shockVariance (1 - serial^|t - s|) + noiseVariance (1/M_jt + 1/M_js) by least squares.
 * Differences are free of the group effects, whose removal would bias an autocorrelation of the residuals.
 * Pass `knownNoise` where rows within cells have measured it.
 */
export function fitSerialCovariance(cells: Cells, residuals: Float64Array, knownNoise?: number): SerialCovariance {
  const [counts, noises, noiseSquares, gaps, crosses] = range(5).map(() => zeros(MOST_LAGS + 1))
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
      crosses[lag] += gap * noise
    }
  }
  let best = { shockVariance: 0, serial: 0, noiseVariance: knownNoise ?? 1 }
  let bestGain = -Infinity
  for (const serial of SERIAL_GRID) {
    let [ss, sn, nn, sg, ng] = [0, 0, 0, 0, 0]
    for (let lag = 1, power = serial; lag <= MOST_LAGS; lag++, power *= serial) {
      if (gaps[lag] === 0) continue
      // Squared gaps vary with their mean, so each lag counts by its inverse square.
      const weight = (counts[lag] / gaps[lag]) ** 2
      const shock = 2 * (1 - power)
      ss += weight * counts[lag] * shock * shock
      sn += weight * shock * noises[lag]
      nn += weight * noiseSquares[lag]
      sg += weight * shock * gaps[lag]
      ng += weight * crosses[lag]
    }
    const determinant = ss * nn - sn * sn
    const free =
      determinant > 1e-9 * ss * nn ? [(sg * nn - ng * sn) / determinant, (ng * ss - sg * sn) / determinant] : [-1, -1]
    const candidates =
      knownNoise === undefined
        ? [[sg / ss, 0], [0, ng / nn], free]
        : [[Math.max(0, (sg - knownNoise * sn) / ss), knownNoise]]
    for (const [shock, noise] of candidates) {
      const gain = 2 * (shock * sg + noise * ng) - shock * shock * ss - 2 * shock * noise * sn - noise * noise * nn
      if (!(shock >= 0 && noise >= 0 && gain - 1e-10 * Math.abs(gain) > bestGain)) continue
      best = { shockVariance: shock, serial, noiseVariance: noise }
      bestGain = gain
    }
  }
  return best
}
