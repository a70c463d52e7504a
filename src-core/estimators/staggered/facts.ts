import { clusterShares } from '../../diagnostics/effective-clusters.ts'
import type { DesignFacts } from '../../diagnostics/facts.ts'
import { readTreatment } from '../../diagnostics/treatment.ts'
import { satterthwaiteDf } from '../../inference/analytic/wald.ts'
import { sizesAreUnknown } from '../../inference/few-treated/cell-sizes.ts'
import { canDrawScores } from '../../inference/wild/from-influence.ts'
import { perObject } from '../../numerics/memo.ts'
import { copyOf, norm, scale } from '../../numerics/vectors.ts'
import { minorityOf, PLENTY, spreadOf } from '../least-squares/design-facts.ts'
import type { Design } from './design.ts'
import { canLeaveOut, jackknifeOf, tracesOf } from './jackknife.ts'
import { treatmentOn } from './panel.ts'

export const sharesOf = perObject(({ average: { frame, weights } }: Design) =>
  clusterShares({ frame, directions: [scale(copyOf(weights), 1 / norm(weights))] }),
)

/** The treatment of the rows that the estimate uses: a cluster whose treated rows enter no comparison is not treated. */
function comparedTreatment({ panel, average }: Design) {
  const compared = treatmentOn(panel).map((value, row) => (average.weights[row] === 0 ? 0 : value))
  const treatment = readTreatment(average.frame, compared)
  return treatment && minorityOf(average.frame, treatment)
}

function donorFacts({ contrasts, treated }: Design): Pick<DesignFacts, 'noComparison' | 'donors'> {
  const own = contrasts()
  if ('unavailable' in own) return { noComparison: own.unavailable }
  return { donors: [...treated].reduce((fewest, g) => Math.min(fewest, own.pools[g].length), Infinity) }
}

export const factsOf = perObject((design: Design): DesignFacts => {
  const { average } = design
  const { frame, width } = average
  const spread = spreadOf(sharesOf(design))
  const { independent } = spread.gStar
  const leavesOut = canLeaveOut(average)
  const hasPivotalCluster = leavesOut && jackknifeOf(average).pivotal.length > 0
  const canJackknife = leavesOut && !hasPivotalCluster
  const isScarce = independent < PLENTY
  return {
    ...spread,
    ...(isScarce && donorFacts(design)),
    clusters: frame.cluster.count,
    restrictions: 1,
    twoWay: false,
    get df() {
      return hasPivotalCluster ? 0 : canJackknife && isScarce ? satterthwaiteDf(tracesOf(average)) : independent - 1
    },
    treatedClusters: design.treated.size,
    minority: comparedTreatment(design),
    canJackknife,
    hasPivotalCluster,
    tooLargeToBootstrap: !canDrawScores(frame.cluster.count, width),
    sizesUnknown: sizesAreUnknown(frame),
  }
})
