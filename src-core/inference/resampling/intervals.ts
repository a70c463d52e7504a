import type { ConfidenceSet } from '../../contract/result.ts'
import type { Tail } from '../../contract/spec.ts'
import { positionOf } from '../../numerics/grouping.ts'
import { range } from '../../numerics/vectors.ts'
import type { Answer, TestSettings } from '../method.ts'

/** Ascending, disjoint intervals of tau = (estimate - null) / unit, with infinite ends where unbounded. */
export type TauSet = [low: number, high: number][]

export type Inversion = Pick<Answer, 'ci' | 'curve'>

const CURVE_POINTS = 61
/** The curve of p-values is only plotted, so the first draws do for it. */
export const MOST_CURVE_DRAWS = 5000

export function intersect(left: TauSet, right: TauSet): TauSet {
  return left.flatMap(([a, b]) =>
    right.map(([c, d]): [number, number] => [Math.max(a, c), Math.min(b, d)]).filter(([low, high]) => low <= high),
  )
}

/** The set as null values, with the p-value traced across it and a little beyond. */
export function inversionOf(set: TauSet, estimate: number, unit: number, pAt: (tau: number) => number): Inversion {
  const nullAt = (tau: number): number | null => (Number.isFinite(tau) ? estimate - tau * unit : null)
  const ends = set.flat().filter(Number.isFinite)
  const reach = 1.5 * (ends.reduce((most, end) => Math.max(most, Math.abs(end)), 0) || 4)
  const taus = range(CURVE_POINTS).map((i) => reach * (1 - (2 * i) / (CURVE_POINTS - 1)))
  return {
    ci: set.map(([low, high]): ConfidenceSet[number] => [nullAt(high), nullAt(low)]).reverse(),
    curve: taus.map((tau) => [estimate - tau * unit, pAt(tau)]),
  }
}

/**
 * Inverts a test whose draws do not depend on the null, by their order statistics.
 * `alwaysExtreme` adds draws that count at every null, as the observed case does in a rank test.
 */
export function invertFixedDraws(
  draws: Float64Array,
  estimate: number,
  unit: number,
  { alpha, tail }: TestSettings,
  alwaysExtreme = 0,
): Inversion {
  const sorted = (tail === 'symmetric' ? draws.map(Math.abs) : draws.slice()).sort()
  const total = sorted.length + alwaysExtreme
  const allowed = Math.floor((tail === 'equal-tail' ? alpha / 2 : alpha) * total + 1e-9) - alwaysExtreme
  const low = allowed < 0 ? -Infinity : sorted[allowed]
  const high = allowed < 0 ? Infinity : sorted[sorted.length - 1 - allowed]
  const sets: Record<Tail, TauSet> = {
    symmetric: [[-high, high]],
    'equal-tail': [[low, high]],
    upper: [[-Infinity, high]],
    lower: [[low, Infinity]],
  }
  return inversionOf(sets[tail], estimate, unit, (tau) => {
    const below = positionOf(sorted, tail === 'symmetric' ? Math.abs(tau) : tau)
    const upper = (total - below) / total
    const lower = (below + alwaysExtreme) / total
    return tail === 'equal-tail' ? Math.min(1, 2 * Math.min(upper, lower)) : tail === 'lower' ? lower : upper
  })
}
