import { column, count, message, type Message } from '../contract/message.ts'
import { namesAmount, namesIdentifier, namesLevel } from '../data/column-names.ts'
import { quoteName } from '../data/table.ts'
import { FEWEST_CLUSTERS } from '../diagnostics/verdict-rules.ts'
import { withoutATest } from '../diagnostics/verdict.ts'
import { type Categories, categoriesOf } from '../model/categories.ts'
import { eachAlone, isNested } from '../numerics/grouping.ts'
import { type AssignmentLevel, findAssignmentLevel } from './assignment-level.ts'
import type { Finding } from './finding.ts'
import { candidateOf, isDiscrete, type Study } from './study.ts'

const clusteringsOf = ({ sample }: Study): Categories[] => [sample.cluster, sample.secondCluster ?? []].flat()

function clusterBy(names: string[], label: Message): Finding['fix'] {
  return { label, changes: { cluster: names.map(quoteName) } }
}

/** Whether a column of names or codes splits the rows in just the same way, as a state's population does. */
function standsForGroups(study: Study, clusters: Categories): boolean {
  const { sample, columns } = study
  return columns.some((other) => {
    if (other.name === clusters.name || !(namesIdentifier(other.name) || other.kind === 'text')) return false
    const candidate = candidateOf(other, sample)
    if (sample.rows.some((_, position) => Number.isNaN(candidate.valueAt(position)))) return false
    const groups = categoriesOf(other, sample.rows)
    return groups.count === clusters.count && groups.count < sample.rows.length && isNested(groups, clusters)
  })
}

function isMeasurement(study: Study, clusters: Categories): boolean {
  const { table, outcome } = study.sample
  const source = table.column(clusters.name)
  if (clusters.name === outcome.name) return true
  if (source.kind !== 'number' || source.valueLabels || namesIdentifier(source.name)) return false
  return (!isDiscrete(source, study) || namesAmount(source.name)) && !standsForGroups(study, clusters)
}

function notAGrouping(study: Study, clusters: Categories, regressor: Message): Finding {
  const others = clusteringsOf(study).flatMap(({ name }) => (name === clusters.name ? [] : [name]))
  const assigned = findAssignmentLevel(study, [eachAlone(study.sample.rows.length)])
  const better =
    assigned && assigned.groups >= FEWEST_CLUSTERS && !assigned.isTime
      ? assigned.column
      : study.columns.find((other) => namesLevel(other.name) && isDiscrete(other, study))?.name
  const remedy = better
    ? message`Cluster by the groups whose rows go together, such as "${column(better)}".`
    : message`Cluster by a column that names the groups whose rows go together, such as the places where ${regressor} was set.`
  return {
    id: 'not-a-grouping',
    ceiling: 'unreliable',
    message: message`"${column(clusters.name)}" is a measurement, not a grouping: rows share its value only by chance, so the tests treat related rows as independent. ${remedy}`,
    fix: better
      ? clusterBy([...new Set([better, ...others])], message`Cluster by ${column(better)}`)
      : { label: message`Cluster by`, choose: 'cluster' },
  }
}

/** The coarser clusters, with the test of whether the present ones would do. */
function levelTest({ sample, tested }: Study, { column: coarser, isTime }: AssignmentLevel): Finding['offer'] {
  if (isTime || sample.secondCluster || tested.length > 1) return undefined
  const finer = sample.cluster.name
  return {
    label: message`Test ${column(finer)} against ${column(coarser)}`,
    changes: { cluster: [quoteName(coarser)], finerCluster: quoteName(finer) },
  }
}

function wrongLevel(study: Study, assigned: AssignmentLevel, regressor: Message): Finding {
  const { groups, period, isTime, evidence } = assigned
  const name = column(assigned.column)
  const current = study.sample.cluster.name
  const when = period === undefined ? message`` : message` at any one "${column(period)}"`
  const seen = isTime
    ? message`The value of ${regressor} is the same for all clusters in each "${name}", so any other change over time is taken for its effect.`
    : evidence === 'shared'
      ? message`The value of ${regressor} is set by "${name}": it is the same throughout each of its ${count(groups)} groups${when}. Clustering by "${column(current)}" counts the rows of one group as separate evidence, so p-values come out too small.`
      : message`The value of ${regressor} is set by "${name}" and persists there from one period to the next. Clustering by "${column(current)}" counts each period of a group as separate evidence, so p-values come out too small.`
  const finding = { id: 'assignment-level', ceiling: 'unreliable' } as const
  if (groups < FEWEST_CLUSTERS) {
    return {
      ...finding,
      message: message`${seen} ${withoutATest(groups)}`,
      fix: clusterBy([assigned.column], message`Report the estimate without a test`),
    }
  }
  const kept = clusteringsOf(study).filter((clusters) =>
    isTime ? clusters === study.sample.cluster : study.sample.secondCluster && clusters.name === period,
  )
  const also = isTime ? ' as well' : ''
  return {
    ...finding,
    message: message`${seen} Cluster by "${name}"${also}.`,
    fix: clusterBy([assigned.column, ...kept.map((clusters) => clusters.name)], message`Cluster by ${name}${also}`),
    offer: levelTest(study, assigned),
  }
}

/** Two or three clusters that are no places, such as the arms of a trial, where many groups were assigned to them. */
function tooCoarse(study: Study, regressor: Message): Finding[] {
  const { cluster, secondCluster, rows } = study.sample
  if (cluster.count >= FEWEST_CLUSTERS || secondCluster || namesLevel(cluster.name)) return []
  const assigned = findAssignmentLevel(study, [eachAlone(rows.length)])
  if (!assigned || assigned.isTime || assigned.groups < FEWEST_CLUSTERS) return []
  const name = column(assigned.column)
  return [
    {
      id: 'not-a-grouping',
      ceiling: 'unreliable',
      message: message`"${column(cluster.name)}" has only ${cluster.count} values, too few to cluster by. The value of ${regressor} is set by the ${count(assigned.groups)} groups of "${name}", so those are the natural clusters.`,
      fix: clusterBy([assigned.column], message`Cluster by ${name}`),
    },
  ]
}

/** Clusters that are no grouping, or that do not contain the groups by which the regressor is set. */
export function clusterFindings(study: Study, regressor: Message): Finding[] {
  const clusterings = clusteringsOf(study)
  const measured = clusterings.find((clusters) => isMeasurement(study, clusters))
  if (measured) return [notAGrouping(study, measured, regressor)]
  const coarse = tooCoarse(study, regressor)
  if (coarse.length > 0) return coarse
  const assigned = findAssignmentLevel(study, clusterings)
  return assigned ? [wrongLevel(study, assigned, regressor)] : []
}
