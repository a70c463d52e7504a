import type { VariancePart } from '../../linear/design.ts'
import type { Projection } from '../../linear/projection.ts'
import type { Span } from '../../linear/shared-span.ts'
import { WeightedTerms } from '../../linear/weighted-terms.ts'
import { addGroupDotsToColumn } from '../../numerics/group-sums.ts'
import type { Grouping } from '../../numerics/grouping.ts'
import { zeros } from '../../numerics/vectors.ts'
import { type FormBlock, type Product, tiled } from './linear-forms.ts'

/** With weights v, the numerator is direction'(v u) and cluster g's term is score_g'(M (v u))_g. */
export interface Series {
  readonly direction: Float64Array
  readonly score: Float64Array
  readonly residuals: Float64Array
}

/** Everything that a wild bootstrap's draws depend on, but the weights. */
export interface WildProblem {
  readonly span: Projection
  /** One for each restriction; or two for an interval, the second being the change per unit of the null. */
  readonly series: Series[]
  /** The rows that share a weight. */
  readonly groups: Grouping
  readonly parts: VariancePart[]
}

/** The same for one solve a draw, which needs no frame. */
export type SolvedProblem = Omit<WildProblem, 'span'> & { readonly span: Span }

/** Whether the main fixed effect enters K. It does not when it is nested in the weight groups or in every variance part. */
export function needsMain({ span, groups, parts }: WildProblem): boolean {
  return !(span.nestsMainIn(groups) || parts.every(({ grouping }) => span.nestsMainIn(grouping)))
}

/** Each vector's coordinates, computed once where series share a vector. */
export function coordinatesOf(
  span: Projection,
  vectors: Float64Array[],
  grouping: Grouping,
  withMain: boolean,
): Float64Array[] {
  const all: Float64Array[] = []
  vectors.forEach((vector, s) =>
    all.push(all[vectors.indexOf(vector)] ?? span.coordinates(vectors[s], grouping, withMain)),
  )
  return all
}

/** Coordinates narrower than this are quicker to work out again than to remember. */
export const FEWEST_TO_REMEMBER = 5
const MOST_REMEMBERED = 1e5

const latestCoordinates = new WeakMap<Float64Array, { span: Projection; grouping: Grouping; values: Float64Array }>()

/** The same for the scores, which all the bootstraps of a design share. Callers leave the result unchanged. */
export function scoreCoordinates({ span, series }: WildProblem, grouping: Grouping, withMain: boolean): Float64Array[] {
  const scores = series.map(({ score }) => score)
  const width = span.width(withMain)
  const length = width * grouping.count
  if (width < FEWEST_TO_REMEMBER || length > MOST_REMEMBERED) return coordinatesOf(span, scores, grouping, withMain)
  return scores.map((score) => {
    const latest = latestCoordinates.get(score)
    if (latest?.span === span && latest.grouping === grouping && latest.values.length === length) return latest.values
    const values = span.coordinates(score, grouping, withMain)
    latestCoordinates.set(score, { span, grouping, values })
    return values
  })
}

/** The series that share their residuals, and their terms: those of the first in every part, then the second's, and so on. */
export interface SeriesTerms {
  readonly members: number[]
  readonly terms: WeightedTerms
}

/** `sets` is how many sets of weights the terms will be asked for. */
export function termsBySeries({ span, series, groups, parts }: SolvedProblem, sets: number): SeriesTerms[] {
  return [...new Set(series.map(({ residuals }) => residuals))].map((residuals) => {
    const members = series.flatMap((each, s) => (each.residuals === residuals ? [s] : []))
    const scored = members.flatMap((s) => parts.map(({ grouping }) => ({ score: series[s].score, grouping })))
    return { members, terms: new WeightedTerms(span, residuals, groups, scored, sets) }
  })
}

/** A block over all groups whose first columns are the numerators. */
export function blockWithNumerators({ series, groups }: WildProblem, forms: number): FormBlock {
  const width = tiled(forms)
  const factors = zeros(groups.count * width)
  series.forEach(({ direction, residuals }, at) =>
    addGroupDotsToColumn(groups.codes, direction, residuals, { out: factors, at, stride: width }),
  )
  return { firstGroup: 0, groups: groups.count, width, factors }
}

/** The first moments are the first forms. */
export function numeratorProducts({ series }: WildProblem): Product[] {
  return series.map((_, s) => ({ moment: s, multiplier: 1, left: s, length: 1 }))
}
