// Ferman and Pinto's test for any estimate z'y. Each cluster's contrast is its own weights in z, period by period.
import { message } from '../../contract/message.ts'
import type { Cells } from '../../linear/aggregate.ts'
import type { Frame } from '../../linear/frame.ts'
import { groupDots } from '../../numerics/group-sums.ts'
import { addScaled, copyOf, dot, largest, norm, range, sum, zeros } from '../../numerics/vectors.ts'
import type { DonorModel, Unavailable } from '../estimate.ts'
import { sizedCellsOf } from './cell-sizes.ts'
import { describeGroups, EXACT_FIT, varianceNotes, withVariances } from './donor-model.ts'

/** Clusters whose weights are in proportion share one, as a cohort does in a balanced panel. */
interface Contrast {
  /** Of length one, with an entry for each period. */
  readonly periodWeights: Float64Array
  /** What each cluster's weights are as a multiple of these; zero for those with another contrast. */
  readonly shares: Float64Array
  /** The sum of a^2 / M. NaN for a cluster that lacks one of the periods. */
  readonly noise: Float64Array
  /** The clusters that have them all. */
  readonly pool: number[]
}

export interface OwnContrasts {
  readonly frame: Frame
  readonly contrasts: readonly Contrast[]
  readonly pools: readonly number[][]
}

const NEGLIGIBLE = 1e-10
const PROPORTION_STEPS = 1e8
/** Each contrast is refitted on every cluster at each null of the confidence set. */
const MOST_ENTRIES = 1.5e6

const TOO_MANY: Unavailable = {
  unavailable: message`With so many clusters that each have their own weights over time, it would take too long.`,
}

function contrastOf(periodWeights: Float64Array, cells: Cells, clusters: number): Contrast {
  const needed = periodWeights.filter((weight) => weight !== 0).length
  const present = new Int32Array(clusters)
  const noise = zeros(clusters)
  for (let cell = 0; cell < cells.count; cell++) {
    const weight = periodWeights[cells.period[cell]]
    if (weight !== 0) present[cells.cluster[cell]]++
    noise[cells.cluster[cell]] += weight * weight * cells.noise[cell]
  }
  for (let g = 0; g < clusters; g++) if (present[g] < needed) noise[g] = NaN
  return { periodWeights, shares: zeros(clusters), noise, pool: range(clusters).filter((g) => present[g] === needed) }
}

/** `weights` is z on the frame. Nothing here depends on the outcome. */
export function ownContrasts(frame: Frame, weights: Float64Array): OwnContrasts | Unavailable {
  const cells = sizedCellsOf(frame)
  const clusters = frame.cluster.count
  const cellWeights = groupDots(cells, weights, frame.rootWeights)
  const floor = NEGLIGIBLE * largest(cellWeights.map(Math.abs))
  const paths = range(clusters).map(() => zeros(frame.period?.count ?? 1))
  cellWeights.forEach((weight, cell) => {
    if (Math.abs(weight) > floor) paths[cells.cluster[cell]][cells.period[cell]] = weight
  })
  const contrasts = new Map<string, Contrast>()
  // A cluster with no weight is its own donor, and adds nothing.
  const pools = range(clusters).map((g) => [g])
  for (const [g, path] of paths.entries()) {
    const length = norm(path)
    if (length === 0) continue
    const direction = path.map((weight) => weight / length)
    const key = Int32Array.from(direction, (weight) => Math.round(weight * PROPORTION_STEPS)).join()
    const contrast = contrasts.get(key) ?? contrastOf(direction, cells, clusters)
    contrasts.set(key, contrast)
    if (contrasts.size * clusters > MOST_ENTRIES) return TOO_MANY
    contrast.shares[g] = length
    pools[g] = contrast.pool
  }
  return { frame, contrasts: [...contrasts.values()], pools }
}

/** The residuals under a null r are `atEstimate` plus (estimate - r) times `slope`. */
export interface NullResiduals {
  readonly estimate: number
  readonly atEstimate: Float64Array
  readonly slope: Float64Array
  /** The standard error below which only rounding is left. */
  readonly floor: number
}

function valuesOf({ frame, contrasts }: OwnContrasts, vector: Float64Array): Float64Array[] {
  const cells = sizedCellsOf(frame)
  const means = cells.means(vector)
  return contrasts.map(({ periodWeights }) => {
    const values = zeros(frame.cluster.count)
    for (let cell = 0; cell < cells.count; cell++) {
      values[cells.cluster[cell]] += periodWeights[cells.period[cell]] * means[cell]
    }
    return values
  })
}

/** Ferman and Pinto, section II.C, steps 2 and 3, for each contrast. */
export function ownDonorModel(
  design: OwnContrasts,
  residuals: NullResiduals,
  treated: ReadonlySet<number>,
  corrected: boolean,
): DonorModel | Unavailable {
  const { frame, contrasts, pools } = design
  const atEstimate = valuesOf(design, residuals.atEstimate)
  const slopes = valuesOf(design, residuals.slope)
  const variances = contrasts.map(
    ({ shares, pool }, c) => (dot(shares, shares) * sum(pool.map((g) => atEstimate[c][g] ** 2))) / pool.length,
  )
  const unit = Math.sqrt(sum(variances))
  if (!(unit > residuals.floor)) return EXACT_FIT
  const cohorts = contrasts.map(({ shares, noise }) => ({
    noise,
    cohort: { members: [...treated].filter((g) => shares[g] !== 0) },
  }))
  const isUnbalanced = contrasts.some(({ pool }) => pool.length < frame.cluster.count)
  return {
    contrasts,
    pools,
    fitAt: (nullValue) =>
      contrasts.map((contrast, c) => {
        const values = addScaled(copyOf(atEstimate[c]), residuals.estimate - nullValue, slopes[c])
        return withVariances(frame, contrast, values, corrected)
      }),
    reported: {
      unit,
      groups: (fits) => describeGroups(frame, cohorts, fits),
      notes: (fits) => [
        ...(corrected ? varianceNotes(frame, fits) : []),
        isUnbalanced && message`The panel is unbalanced: each cluster draws from those that have all of its periods.`,
      ],
    },
  }
}
