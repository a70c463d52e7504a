import { cluster, type Message, message, percent } from '../contract/message.ts'
import type { Categories } from '../model/categories.ts'
import { largest, sum } from '../numerics/vectors.ts'
import { FEWEST_CLUSTERS } from './verdict-rules.ts'

/**
 * Says so when one cluster holds most of the residual variance, and over twice its share of the rows.
 * `squares` is each cluster's sum of squared residuals, which does not change with the size of the effect.
 */
export function unevenResiduals(squares: Float64Array, rows: Float64Array, clusters: Categories): Message | undefined {
  const noisiest = squares.indexOf(largest(squares))
  const share = squares[noisiest] / sum(squares)
  if (clusters.count < FEWEST_CLUSTERS || !(share > Math.max(0.5, (2 * rows[noisiest]) / sum(rows)))) return undefined
  return message`One cluster holds most of the residual variance: ${cluster(clusters, noisiest)} has ${percent(Math.min(0.99, share))} of it. Tests are less accurate with so uneven an outcome; its log or a rate may behave better.`
}
