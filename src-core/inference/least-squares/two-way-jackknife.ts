import { Absorber } from '../../linear/absorber.ts'
import type { Design, Fit } from '../../linear/design.ts'
import { Projection } from '../../linear/projection.ts'
import { type Categories, numbered } from '../../model/categories.ts'
import { picked } from '../../model/without-rows.ts'
import { cross, pickRows, sortByGroup } from '../../numerics/grouping.ts'
import { perObject } from '../../numerics/memo.ts'
import type { ClusterTerms, Unavailable } from '../estimate.ts'
import { cv3Sandwich, varianceOf } from './sandwich.ts'

/** The design with one grouping as its only clusters. Its rows are those of the original in the given `order`. */
function clusteredBy(design: Design, grouping: Categories): { design: Design; order: Int32Array } {
  const { order, starts } = sortByGroup(grouping)
  const sorted = (vector: Float64Array): Float64Array => picked(vector, order)
  const { absorber, basis } = design.controls.span
  const rootWeights = sorted(design.frame.rootWeights)
  const frame = { ...design.frame, rootWeights, starts, cluster: pickRows(grouping, order), secondCluster: undefined }
  const effects = new Absorber(
    rootWeights,
    absorber.sets.map((set) => pickRows(set, order)),
  )
  const controls = { ...design.controls, span: new Projection(frame, effects, basis.map(sorted)) }
  const directions = design.directions.map(sorted)
  return { design: { ...design, frame, controls, directions, span: controls.span.extendedBy(directions) }, order }
}

const dimensionsOf = perObject((design: Design) => {
  const { cluster, secondCluster = cluster } = design.frame
  return [cluster, secondCluster, numbered('', cross(cluster, secondCluster))].map((by) => clusteredBy(design, by))
})

/** The one-way CV3 of each dimension and of their non-empty cells, each with its own count. */
export function twoWayJackknife({ design, residuals }: Fit): ClusterTerms[] | Unavailable {
  const variances: ClusterTerms[] = []
  for (const dimension of dimensionsOf(design)) {
    const sandwich = cv3Sandwich(dimension.design)
    if ('unavailable' in sandwich) return sandwich
    variances.push(...varianceOf(sandwich, picked(residuals, dimension.order)))
  }
  return variances
}
