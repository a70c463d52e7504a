// Errors that are harder on a test than normal ones, with the same variances and correlations.
import type { Random } from '../numerics/random.ts'
import { groupDots } from '../numerics/group-sums.ts'
import { eachAlone, sortByGroup } from '../numerics/grouping.ts'
import { lazy } from '../numerics/memo.ts'
import { combine, dot, largest, product, zeros } from '../numerics/vectors.ts'
import { cellsOf } from './aggregate.ts'
import { drawErrors, type ErrorProcess, rowScalesOf } from './errors.ts'
import { clusterWeights, type Frame } from './frame.ts'

export const ERROR_LAWS = {
  normal: 'normal errors',
  skewed: 'skewed errors',
  'heavy-tailed': 'heavy-tailed errors',
  'size-dependent': 'larger shocks in smaller clusters',
  'own-residuals': 'your own residuals',
} as const

export type ErrorLaw = keyof typeof ERROR_LAWS

const TAIL_DF = 5
/** Sizes closer than this leave nothing for the variance to depend on. */
const LEAST_SIZE_RANGE = 1.5

/** Where rows are means, a cluster's size is that of its cells. */
function sizesOf(frame: Frame): Float64Array {
  return frame.cellSize ? groupDots(frame.cluster, frame.cellSize, frame.counts) : clusterWeights(frame)
}

/** Moving residuals between the clusters of one dimension would undo their correlation in the other. */
export function lawsFor(frame: Frame): ErrorLaw[] {
  const sizes = sizesOf(frame)
  const sizesDiffer = largest(sizes) > LEAST_SIZE_RANGE * sizes.reduce((a, b) => Math.min(a, b))
  return [
    'normal',
    'skewed',
    'heavy-tailed',
    ...(sizesDiffer ? (['size-dependent'] as const) : []),
    ...(frame.secondCluster ? [] : (['own-residuals'] as const)),
  ]
}

function scaleClusters({ cluster }: Frame, errors: Float64Array, factors: Float64Array): Float64Array {
  for (let i = 0; i < errors.length; i++) errors[i] *= factors[cluster.codes[i]]
  return errors
}

/** The standard deviation of each cell's mean error under the process. */
function cellDeviations(frame: Frame, { cluster, shock, row }: ErrorProcess): Float64Array {
  const cells = cellsOf(frame)
  const scales = rowScalesOf(frame)
  const loads = scales ? product(scales, frame.rootWeights) : frame.rootWeights
  return groupDots(cells, loads, loads).map((load, cell) =>
    Math.sqrt(cluster + shock + (row * load) / cells.weight[cell] ** 2),
  )
}

/**
 * The clusters swap their paths of cell means, rescaled to each cell's size, which keeps the outcome's skew, outliers
 * and persistence. What varies within cells stays with its cluster under a random sign. Some normal error is mixed in,
 * as a smoothed bootstrap does, or a few clusters would give only a few samples.
 */
function residualShuffler(frame: Frame, process: ErrorProcess, residuals: Float64Array) {
  const { cluster, rootWeights } = frame
  const cells = cellsOf(frame)
  const means = cells.means(residuals)
  const deviations = cellDeviations(frame, process)
  const standardized = means.map((mean, cell) => mean / deviations[cell])
  const within = residuals.map((residual, i) => residual - rootWeights[i] * means[cells.codes[i]])
  const { starts } = sortByGroup({ codes: cells.cluster, count: cluster.count })
  const smoothing = Math.cbrt(1 / cluster.count)
  return (random: Random, normal: Float64Array): Float64Array => {
    const donors = random.shuffle(eachAlone(cluster.count).codes)
    const signs = zeros(cluster.count).map(() => (random.word() < 0 ? -1 : 1))
    const swapped = deviations.map((deviation, cell) => {
      const g = cells.cluster[cell]
      const first = starts[donors[g]]
      return deviation * standardized[first + ((cell - starts[g]) % (starts[donors[g] + 1] - first))]
    })
    const own = within.map((value, i) => signs[cluster.codes[i]] * value + rootWeights[i] * swapped[cells.codes[i]])
    const share = Math.sqrt(dot(own, own) / dot(normal, normal))
    return combine([own, normal], [Math.sqrt(1 - smoothing ** 2), smoothing * share])
  }
}

/** Draws errors on a frame under any of the laws. `residuals` are those of the fit with no null imposed. */
export function errorDrawer(frame: Frame, process: ErrorProcess, residuals: Float64Array) {
  const rowScales = rowScalesOf(frame)
  const draw = (random: Random, parts = process): Float64Array => drawErrors(frame, parts, random, { rowScales })
  const shuffle = lazy(() => residualShuffler(frame, process, residuals))
  // A shock's variance falls with the root of size: between a constant one and that of a mean.
  const bySize = lazy(() => {
    const sizes = sizesOf(frame)
    const middle = sizes.toSorted()[sizes.length >> 1]
    return sizes.map((size) => (middle / size) ** 0.25)
  })
  const laws: Record<ErrorLaw, (random: Random) => Float64Array> = {
    normal: (random) => draw(random),
    // A centred exponential, whose skewness is two.
    skewed: (random) => drawErrors(frame, process, random, { rowScales, unit: () => -Math.log(random.uniform()) - 1 }),
    // A multivariate t in each cluster, so that whole clusters are outliers.
    'heavy-tailed': (random) => {
      const factors = zeros(frame.cluster.count).map(() => Math.sqrt(TAIL_DF - 2) / random.chi(TAIL_DF))
      return scaleClusters(frame, draw(random), factors)
    },
    'size-dependent': (random) => {
      const shocks = scaleClusters(frame, draw(random, { ...process, row: 0 }), bySize())
      return combine([shocks, draw(random, { ...process, cluster: 0, shock: 0 })], [1, 1])
    },
    'own-residuals': (random) => shuffle()(random, draw(random)),
  }
  return (random: Random, law: ErrorLaw = 'normal'): Float64Array => laws[law](random)
}
