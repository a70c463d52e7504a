// MacKinnon, Nielsen and Webb (2023): do the scores of fine clusters move together within the coarse ones?
import { column, count, decimal, type Message, message, significant } from '../../contract/message.ts'
import type { CoreClusterLevel } from '../../contract/results/models.ts'
import type { ModelSpec } from '../../contract/spec.ts'
import { unquoteName } from '../../data/table.ts'
import { varianceFloor } from '../../inference/least-squares/sandwich.ts'
import { compress } from '../../linear/compress.ts'
import { regress } from '../../linear/regression.ts'
import { categoriesOf } from '../../model/categories.ts'
import type { Problem } from '../../model/problem.ts'
import type { Sample } from '../../model/sample.ts'
import { groupDots, groupSums } from '../../numerics/group-sums.ts'
import { cross, type Grouping, isNested, parentsIn } from '../../numerics/grouping.ts'
import { normalBelow } from '../../numerics/normal.ts'
import { dot, product, sum } from '../../numerics/vectors.ts'
import type { Restrictions } from '../estimator.ts'
import { framedOf } from './fit.ts'
import { splitBy } from './restrictions.ts'

/** The fine clusters, taken within the clusters; or why there are none. */
function fineClusters({ table, rows, cluster }: Sample, name: string): Grouping | Message {
  const source = table.column(name)
  const missing = rows.filter((row) =>
    source.kind === 'text' ? source.codes[row] < 0 : Number.isNaN(source.values[row]),
  )
  if (missing.length > 0) {
    return message`"${column(name)}" is missing in some rows of the sample. Filter those out, or give them a value.`
  }
  const fine = cross(cluster, categoriesOf(source, rows))
  return fine.count > cluster.count
    ? fine
    : message`"${column(name)}" splits no cluster of "${column(cluster.name)}". Cluster by the coarser column, and name the finer one here.`
}

/** Undefined where the fine clusters' scores leave nothing to compare. */
function statisticOf(problem: Problem, restrictions: Restrictions, fine: Grouping, feDof: ModelSpec['feDof']) {
  const { kept } = framedOf(problem).regressions[feDof]()
  // The groups that share a bootstrap weight are kept apart on a frame, which is all that the fine clusters need.
  const { design, residuals, outcome } = splitBy(
    regress(compress({ ...problem.sample, drawBy: fine }), feDof, kept),
    restrictions,
  ).fit
  const { cluster, drawBy = cluster, observations } = design.frame
  const scores = groupDots(drawBy, design.directions[0], residuals)
  const within = { codes: parentsIn(drawBy, cluster) ?? new Int32Array(), count: cluster.count }
  const squares = product(scores, scores)
  const coarse = groupSums(within, scores)
  const squaresByCluster = groupSums(within, squares)
  const variance = 2 * (dot(squaresByCluster, squaresByCluster) - dot(squares, squares))
  if (!(variance > 1e-12 * sum(squares) ** 2 && sum(squares) > varianceFloor(design.frame, { residuals, outcome }))) {
    return undefined
  }
  const contrast =
    (cluster.count / (cluster.count - 1)) * dot(coarse, coarse) - (fine.count / (fine.count - 1)) * sum(squares)
  return (((observations - 1) / (observations - design.span.rank)) * contrast) / Math.sqrt(variance)
}

function summaryOf({ cluster, fixedEffects }: Sample, name: string, fine: Grouping, statistic: number, alpha: number) {
  const p = normalBelow(-statistic)
  const figures = message`statistic ${decimal(statistic, 2)}, p ${p < 0.001 ? message`< 0.001` : message`= ${significant(p, 2)}`}`
  const groups = message`the ${count(fine.count)} groups of "${column(name)}" within "${column(cluster.name)}"`
  const caveat = fixedEffects.some((effect) => isNested(effect, cluster))
    ? ' With fixed effects for the clusters this test rejects too often: about 13% of the time at the 5% level.'
    : ''
  return p <= alpha
    ? message`Clustering by ${groups} would be too fine (${figures}): they move together. Keep the coarser clusters.${caveat}`
    : message`There is no sign that ${groups} move together (${figures}). That does not show that they are independent, and choosing the clusters by this test makes later p-values too small.${caveat}`
}

/** The test that clustering by the column `finer`, within the sample's clusters, would do. */
export function testClusterLevel(
  problem: Problem,
  restrictions: Restrictions,
  finer: string,
  { feDof, alpha }: { readonly feDof: ModelSpec['feDof']; readonly alpha: number },
): CoreClusterLevel {
  const { sample } = problem
  const name = sample.table.names.includes(finer) ? finer : unquoteName(finer)
  const fine = fineClusters(sample, name)
  if ('wording' in fine) return { unavailable: fine }
  if (sample.secondCluster) return { unavailable: message`It is defined for one-way clustering only.` }
  if (restrictions.length > 1) return { unavailable: message`It tests one coefficient, not several at once.` }
  const statistic = statisticOf(problem, restrictions, fine, feDof)
  if (statistic === undefined) {
    return { unavailable: message`In no cluster do two groups of "${column(name)}" inform the estimate.` }
  }
  return {
    finer: name,
    groups: fine.count,
    statistic,
    p: normalBelow(-statistic),
    summary: summaryOf(sample, name, fine, statistic, alpha),
  }
}
