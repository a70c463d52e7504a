// The confidence set of a restricted bootstrap whose model is refitted under each null.
import { addScaled, zeros } from '../../numerics/vectors.ts'
import type { WildSamples } from '../estimate.ts'
import type { TestRequest } from '../method.ts'
import type { Inversion } from '../resampling/intervals.ts'
import { invertByScanning } from '../resampling/scan.ts'
import { TailCount } from '../resampling/tail-count.ts'
import { bytesPerDraw } from './stored-weights.ts'
import type { WeightPlan } from './weights.ts'

/*
 * A draw's numerator and variance are smooth in the null, and in a linear model they are of degree one and two. So the
 * model is refitted at a few nulls, each draw is interpolated between them, and every end that this finds gets a refit
 * of its own, until the ends stay put. Distances are in standard errors.
 */
const FIRST_STEP = 3
const GROWTH = 1.5
const FARTHEST_REFIT = 300
/** The walk outward ends where p is below this share of alpha. */
const CLEARLY_REJECTED = 0.25
const SETTLED = 2e-3
const MOST_ROUNDS = 4
const POINTS = 4
const MOST_BYTES = 4e8
const TYPICAL_REFITS = 16

interface Refit {
  readonly tau: number
  /** Each draw's numerator and variance. */
  readonly moments: Float64Array
}

export function mostDrawsForRefittedSet(plan: WeightPlan): number {
  return Math.floor(MOST_BYTES / (bytesPerDraw(plan) + 16 * TYPICAL_REFITS))
}

/** The t of the first `draws` draws, by Lagrange's polynomial through the nearest refits. */
function statisticsAt(refits: readonly Refit[], tau: number, draws: number): Float64Array {
  const nearest = refits.toSorted((a, b) => Math.abs(a.tau - tau) - Math.abs(b.tau - tau)).slice(0, POINTS)
  const moments = zeros(2 * draws)
  for (const refit of nearest) {
    const weight = nearest.reduce(
      (product, other) => (other === refit ? product : (product * (tau - other.tau)) / (refit.tau - other.tau)),
      1,
    )
    addScaled(moments, weight, refit.moments)
  }
  return studentized(moments)
}

/** In place, at the front. */
function studentized(moments: Float64Array): Float64Array {
  const draws = moments.length / 2
  for (let draw = 0; draw < draws; draw++) {
    const variance = moments[2 * draw + 1]
    moments[draw] = moments[2 * draw] / Math.sqrt(variance > 0 ? variance : Number.MIN_VALUE)
  }
  return moments.subarray(0, draws)
}

/** `replay` gives the same draws at each call. Where p is still above alpha at the last null that fits, the set is unbounded. */
export function invertByRefitting(
  { estimate, settings }: TestRequest,
  samples: WildSamples,
  replay: () => WeightPlan,
  se: number,
): Inversion {
  const { alpha, tail } = settings
  const { total, enumerated } = replay()
  const [centre] = estimate.values
  const refits: Refit[] = []
  const refitAt = (tau: number): boolean => {
    const moments = new Float64Array(2 * total)
    let filled = 0
    const visit = (batch: Float64Array): boolean => {
      moments.set(batch, filled)
      filled += batch.length
      return false
    }
    samples.drawAt([centre - tau * se], { plan: replay(), mayStopEarly: false, visit })
    if (filled > 0) refits.push({ tau, moments })
    return filled > 0
  }
  const within = (tau: number): number =>
    Math.min(
      Math.max(tau, Math.min(...refits.map((refit) => refit.tau))),
      Math.max(...refits.map((refit) => refit.tau)),
    )
  const pFrom = (tau: number, mostDraws: number): number => {
    const statistics = statisticsAt(refits, within(tau), enumerated ? total : Math.min(total, mostDraws))
    const tally = new TailCount(within(tau), tail)
    tally.addAll(statistics, 0, statistics.length)
    return tally.p
  }
  if (!refitAt(0)) return {}
  for (const side of [1, -1]) {
    const isOpen = tail === (side > 0 ? 'lower' : 'upper')
    for (let distance = FIRST_STEP; distance < FARTHEST_REFIT && refitAt(side * distance); distance *= GROWTH) {
      if (isOpen || pFrom(side * distance, Infinity) <= CLEARLY_REJECTED * alpha) break
    }
  }
  let inversion = invertByScanning(pFrom, centre, se, alpha)
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const before = refits.length
    for (const end of (inversion.ci ?? []).flat().filter((value) => value !== null)) {
      const tau = (centre - end) / se
      if (refits.every((refit) => Math.abs(refit.tau - tau) > SETTLED)) refitAt(tau)
    }
    if (refits.length === before) break
    inversion = invertByScanning(pFrom, centre, se, alpha)
  }
  const isCovered = ([value]: [number, number]): boolean => within((centre - value) / se) === (centre - value) / se
  return { ...inversion, curve: inversion.curve?.filter(isCovered) }
}
