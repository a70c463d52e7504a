import { message } from '../../contract/message.ts'
import { type Comparison, readComparison } from './comparison.ts'
import type { Fit } from '../../linear/design.ts'
import { sum, zeros } from '../../numerics/vectors.ts'
import { estimateFloor } from '../least-squares/sandwich.ts'
import { type Method, withNotes } from '../method.ts'
import { ReferenceDistribution } from '../resampling/reference-distribution.ts'
import { invertFixedDraws } from '../resampling/intervals.ts'

const FEWEST_BLOCKS = 4

/** Treated less control means of the outcome net of the covariates (Ferman and Pinto, eq. 10), where both are observed. */
function gapSeries(
  fit: Fit,
  { cells, cohorts: [cohort], treatment }: Comparison,
): { before: number[]; after: number[] } {
  const periods = cohort.periodWeights.length
  // For each period, the controls and then the treated.
  const totals = zeros(2 * periods)
  const weights = zeros(2 * periods)
  cells.means(fit.residuals).forEach((mean, cell) => {
    const g = cells.cluster[cell]
    const at = 2 * cells.period[cell] + treatment.switches[g]
    totals[at] += cohort.groupWeights[g] * mean
    weights[at] += cohort.groupWeights[g]
  })
  const before: number[] = []
  const after: number[] = []
  for (let t = 0; t < periods; t++) {
    const gap = (totals[2 * t + 1] / weights[2 * t + 1] - totals[2 * t] / weights[2 * t]) / treatment.step
    if (Number.isNaN(gap)) continue
    if (t < cohort.start) before.push(gap)
    else after.push(gap + fit.estimates[0])
  }
  return { before, after }
}

/** Each run of `length` early periods against the other early ones, scaled to the variance of the real comparison. */
function rollingBlockGaps(before: number[], length: number): Float64Array {
  const earlier = before.length
  const total = sum(before)
  const factor = Math.sqrt((1 / length + 1 / earlier) / (1 / length + 1 / (earlier - length)))
  return zeros(earlier - length + 1).map((_, first) => {
    const inside = sum(before.slice(first, first + length))
    return factor * (inside / length - (total - inside) / (earlier - length))
  })
}

export const andrews: Method<'leastSquares'> = {
  id: 'andrews',
  label: 'Andrews end-of-sample',
  wording: { phrase: 'the Andrews end-of-sample test' },
  family: 'few-treated',
  explanation:
    'Compares the gap between treated and control groups after the start with the same gap over earlier stretches of equal length. It works with any group sizes, but needs many periods before the start and a gap that was stable.',
  source: { reference: 'andrews2003' },
  needs: ['leastSquares'],
  test({ leastSquares: { fit } }, request) {
    const { settings } = request
    const comparison = readComparison(fit.design)
    if ('unavailable' in comparison) return comparison
    if (comparison.treatment.kind !== 'common-start') {
      return { unavailable: message`It needs a time variable and one start date shared by all treated groups.` }
    }
    const { before, after } = gapSeries(fit, comparison)
    const earlier = before.length
    const length = after.length
    const blocks = earlier - length + 1
    if (length === 0 || blocks < FEWEST_BLOCKS) {
      return {
        unavailable: message`It needs many more periods before the start than after it: at least ${length + FEWEST_BLOCKS - 1} here, and there are ${earlier}. Keep fewer periods after the start.`,
      }
    }
    const estimate = sum(after) / length - sum(before) / earlier
    const gaps = rollingBlockGaps(before, length)
    const floor = estimateFloor(fit)
    if (gaps.every((gap) => Math.abs(gap) <= floor))
      return {
        unavailable: message`The gap does not vary at all before the start, so there is nothing to compare with.`,
      }

    const observed = estimate - request.nullValues[0]
    const reference = new ReferenceDistribution(request, observed, blocks + 1)
    for (const gap of [observed, ...gaps]) reference.add(gap, estimate + gap)
    if (settings.purpose !== 'report') return reference.answer(true)
    return withNotes(
      { estimate, ...reference.answer(true), ...invertFixedDraws(gaps, estimate, 1, settings, 1) },
      1 / (blocks + 1) > settings.alpha &&
        message`With ${blocks} earlier stretches the smallest possible p-value is 1/${blocks + 1}, so this test cannot reject at your level.`,
    )
  },
}
