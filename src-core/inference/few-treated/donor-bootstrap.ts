import type { GroupContrast } from '../../contract/result.ts'
import type { Comparison } from './comparison.ts'
import { clusterWeights, type Frame } from '../../model/frame.ts'
import type { Random } from '../../numerics/random.ts'
import { addScaled, copyOf, dot, largest, range, sum, zeros } from '../../numerics/vectors.ts'
import { estimateFloor } from '../covariance.ts'
import { type TestAnswer, type TestRequest, withNotes } from '../method.ts'
import { Draws, TailCount } from '../resampling/draws.ts'
import { invertByScanning } from '../resampling/scan.ts'
import { groupSizesOf, WEIGHTS_AS_SIZES, weightsAreSizes } from './cell-sizes.ts'
import {
  contrastValues,
  type GroupContrasts,
  groupContrasts,
  type VarianceFit,
  varianceModel,
  type VarianceRule,
} from './group-contrasts.ts'

/** Donors kept for the confidence set, which needs the same draws at every null. */
const MOST_KEPT_DONORS = 3e7
const MOST_TABULATED_GROUPS = 700

const RULE_NOTES: Record<VarianceRule, string | undefined> = {
  fitted: undefined,
  'constant-covariates':
    'All groups have the same size here, so no correction was possible. If the rows are averages, give the cell sizes behind them.',
  'negative-constant':
    'Some fitted variances were not positive, so variance was taken as inversely proportional to size, as the paper prescribes.',
  'negative-slope':
    'Some fitted variances were not positive, so all groups were given the same variance, as the paper prescribes.',
}

export const NO_COMPARISON_GROUP = { unavailable: 'No comparison group is observed both before and after each start.' }

interface Rescaled extends VarianceFit {
  readonly values: Float64Array
}

/** The estimate in a draw, as a function of each group's donor (Ferman and Pinto, step 4). */
function contrastOfDonors(
  contrasts: GroupContrasts[],
  fits: Rescaled[],
  asTable: boolean,
): (donors: Int32Array, at: number) => number {
  const groups = contrasts[0].shares.length
  const loads = contrasts.map(({ shares }, c) =>
    shares.map((share, g) => (share === 0 ? 0 : share * Math.sqrt(fits[c].variances[g]))),
  )
  const standardized = fits.map(({ values, variances }) => values.map((value, g) => value / Math.sqrt(variances[g])))
  if (!asTable) {
    return (donors, at) => {
      let total = 0
      for (let c = 0; c < loads.length; c++) {
        const [load, value] = [loads[c], standardized[c]]
        for (let g = 0; g < groups; g++) total += load[g] * value[donors[at + g]]
      }
      return total
    }
  }
  const table = new Float64Array(groups * groups)
  loads.forEach((load, c) =>
    load.forEach((factor, g) => addScaled(table.subarray(g * groups, (g + 1) * groups), factor, standardized[c])),
  )
  return (donors, at) => {
    let total = 0
    for (let g = 0; g < groups; g++) total += table[g * groups + donors[at + g]]
    return total
  }
}

function drawDonors(pool: number[], random: Random, donors: Int32Array, from: number, to: number): void {
  for (let i = from; i < to; i++) donors[i] = pool[random.below(pool.length)]
}

function describeGroups(
  frame: Frame,
  { cohort, noise }: GroupContrasts,
  { values, variances }: Rescaled,
): GroupContrast[] {
  const usable = range(noise.length).filter((g) => !Number.isNaN(noise[g]))
  const sizes = groupSizesOf(frame)
  // The fall-back variances are known only up to a factor.
  const factor = sum(usable.map((g) => values[g] ** 2 / variances[g])) / usable.length
  const members = new Set(cohort.members)
  return usable.map((g) => ({
    id: frame.cluster.id(g),
    size: sizes[g],
    w: values[g],
    sd: Math.sqrt(factor * variances[g]),
    treated: members.has(g),
  }))
}

/**
 * The cluster residual bootstrap on each group's W, with the null imposed. `corrected` rescales each donor to the
 * fitted variance of the group that it stands in for.
 */
export function donorBootstrap(
  request: TestRequest,
  comparison: Comparison,
  estimate: number,
  corrected: boolean,
): TestAnswer {
  const { fit, settings } = request
  const { frame, directions, scales } = fit.design
  const groups = frame.cluster.count
  const contrasts = comparison.cohorts.map((cohort) => groupContrasts(comparison, cohort))
  const pool = range(groups).filter((g) => contrasts.every(({ noise }) => !Number.isNaN(noise[g])))
  if (pool.length < 2 || !contrasts.every(({ shares }) => comparison.controls.some((g) => shares[g] !== 0)))
    return NO_COMPARISON_GROUP

  const valuesOf = (vector: Float64Array): Float64Array[] => {
    const means = comparison.cells.means(vector)
    return contrasts.map((contrast) => contrastValues(comparison, contrast, means))
  }
  const [unrestricted, slopes] = [valuesOf(fit.residuals), valuesOf(directions[0])]
  const unit = Math.sqrt(
    sum(contrasts.map(({ shares }, c) => (dot(shares, shares) * dot(unrestricted[c], unrestricted[c])) / groups)),
  )
  if (!(unit > estimateFloor(fit))) {
    return {
      unavailable:
        "The model fits every group's change exactly, so nothing is left to measure chance variation by. More groups are needed.",
    }
  }
  const weights = clusterWeights(frame)
  const equal: VarianceFit = { variances: zeros(groups).fill(1), rule: 'fitted' }
  const models = contrasts.map((contrast) =>
    corrected ? varianceModel(contrast, weights, frame.varianceCovariates) : () => equal,
  )
  const fitAt = (nullValue: number): Rescaled[] =>
    models.map((model, c) => {
      const values = addScaled(copyOf(unrestricted[c]), (fit.estimates[0] - nullValue) / scales[0][0], slopes[c])
      return { values, ...model(values) }
    })

  const [nullValue] = request.nullValues
  const report = settings.purpose === 'report'
  const keep = report && settings.draws * groups <= MOST_KEPT_DONORS
  const asTable = keep && contrasts.length > 1 && groups <= MOST_TABULATED_GROUPS
  const fits = fitAt(nullValue)
  const contrastOf = contrastOfDonors(contrasts, fits, asTable)
  const draws = new Draws(request, estimate - nullValue, settings.draws)
  const [random, donors] = [request.random(), new Int32Array(keep ? settings.draws * groups : groups)]
  for (let draw = 0; draw < settings.draws; draw++) {
    const at = keep ? draw * groups : 0
    drawDonors(pool, random, donors, at, at + groups)
    const contrast = contrastOf(donors, at)
    if (draws.add(contrast, nullValue + contrast)) break
  }
  if (!report) return draws.answer(false)

  const redrawn = zeros(settings.draws)
  const pAt = (tau: number, mostDraws: number): number => {
    const contrastAt = contrastOfDonors(contrasts, fitAt(estimate - tau * unit), asTable)
    const count = new TailCount(tau * unit, settings.tail)
    const used = Math.min(settings.draws, mostDraws)
    for (let draw = 0; draw < used; draw++) redrawn[draw] = contrastAt(donors, draw * groups)
    count.addAll(redrawn, 0, used)
    return count.p
  }
  const cohortWeights = contrasts.map(({ cohort }) => cohort.members.length)
  const shown = cohortWeights.indexOf(largest(cohortWeights))
  return withNotes(
    {
      ...draws.answer(false),
      ...(keep && invertByScanning(pAt, estimate, unit, settings.alpha)),
      ...(corrected && { groups: describeGroups(frame, contrasts[shown], fits[shown]) }),
    },
    corrected && !frame.varianceCovariates && weightsAreSizes(frame) && WEIGHTS_AS_SIZES,
    ...new Set(
      fits.map(({ rule }) =>
        rule === 'constant-covariates' && frame.varianceCovariates
          ? 'The variance covariates are the same in all groups, so no correction was possible.'
          : RULE_NOTES[rule],
      ),
    ),
    !keep && 'With so many groups and draws the confidence set is not computed. Use fewer draws to get it.',
    comparison.cells.count < groups * (frame.period?.count ?? 1) &&
      "The panel is unbalanced: each group's before and after means use the periods that it has.",
    pool.length < groups &&
      `Groups that are not observed on both sides of every start lend no residuals; there ${groups - pool.length === 1 ? 'is 1' : `are ${groups - pool.length}`}.`,
  )
}
