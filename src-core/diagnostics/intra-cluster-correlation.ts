import type { Controls, Fit } from '../linear/design.ts'
import { clusterWeights } from '../linear/frame.ts'
import { collinearityFloor, Projection } from '../linear/projection.ts'
import { Absorber } from '../linear/absorber.ts'
import { groupDots } from '../numerics/group-sums.ts'
import { isNested, oneGroup, parentsIn } from '../numerics/grouping.ts'
import { perObject } from '../numerics/memo.ts'
import { addScaled, copyOf, dot, norm, scale, zeros } from '../numerics/vectors.ts'

/** The fit with cluster dummies added (MacKinnon and Webb, eq. 5). */
interface WithinFit {
  readonly span: Projection
  /** The cluster effects of each basis column. */
  readonly effects: Float64Array[]
  /** On one row per cluster: the constant, and what else is constant within clusters. */
  readonly constants: Projection
}

/** A vector's residual from the within fit, and its cluster effects. */
function split({ span, effects }: WithinFit, vector: Float64Array): { residual: Float64Array; effect: Float64Array } {
  const { frame, absorber } = span
  const { rootWeights, cluster } = frame
  const mainIsNested = isNested(absorber.sets[0], cluster)
  const nestedPart = mainIsNested ? copyOf(vector) : zeros(vector.length)
  if (absorber.others.length > 0) {
    const others = absorber.otherEffects(vector)
    absorber.others.forEach((codes, set) => {
      if (isNested(absorber.sets[set + 1], cluster) === mainIsNested) return
      for (let i = 0; i < codes.length; i++)
        nestedPart[i] += (mainIsNested ? -1 : 1) * rootWeights[i] * others[codes[i]]
    })
  }
  const effect = groupDots(cluster, rootWeights, nestedPart)
  const weights = clusterWeights(frame)
  for (let g = 0; g < cluster.count; g++) effect[g] /= weights[g]
  const coordinates = zeros(effects.length)
  const residual = span.remove(copyOf(vector), coordinates)
  effects.forEach((column, j) => addScaled(effect, -coordinates[j], column))
  return { residual, effect }
}

function addRegressor(fit: WithinFit, regressor: Float64Array): WithinFit {
  const { residual, effect } = split(fit, regressor)
  const length = norm(residual)
  const floor = collinearityFloor(regressor, fit.span.absorber)
  if (length <= floor) {
    const perCluster = Math.sqrt(effect.length / fit.span.frame.observations)
    return { ...fit, constants: fit.constants.including([effect], floor * perCluster) }
  }
  return {
    ...fit,
    span: fit.span.extendedBy([scale(residual, 1 / length)]),
    effects: [...fit.effects, scale(effect, 1 / length)],
  }
}

const withinFitOf = perObject(({ span, fixedEffects, regressors }: Controls): WithinFit => {
  const { frame } = span
  const { cluster } = frame
  const coarser = fixedEffects.flatMap((effect) => {
    const codes = effect.count < cluster.count ? parentsIn(cluster, effect) : undefined
    return codes ? [{ codes, count: effect.count }] : []
  })
  const hasDummies = fixedEffects.some((effect) => isNested(effect, cluster))
  return regressors.reduce(addRegressor, {
    span: hasDummies ? new Projection(frame, span.absorber) : Projection.ofEffects(frame, [cluster, ...fixedEffects]),
    effects: [],
    constants: new Projection(frame, new Absorber(zeros(cluster.count).fill(1), [...coarser, oneGroup(cluster.count)])),
  })
})

/** var(cluster effects) / (that + s^2); undefined when the cluster dummies leave no residual variation. */
export const estimateRho = perObject(({ design, outcome }: Fit): number | undefined => {
  const { controls, regressor, frame } = design
  const base = withinFitOf(controls)
  const fit = regressor && !controls.regressors.includes(regressor) ? addRegressor(base, regressor) : base
  if (frame.observations <= fit.span.rank) return undefined
  const { residual, effect } = split(fit, outcome)
  const net = fit.constants.remove(effect)
  const between = dot(net, net) / (frame.cluster.count - 1)
  const within = dot(residual, residual) / (frame.observations - fit.span.rank)
  return between + within > 0 ? between / (between + within) : undefined
})
