import { count, level, type Message, message } from '../contract/message.ts'
import type { CoreTreatmentTiming } from '../contract/results/diagnostics.ts'
import { cellsOf } from '../linear/aggregate.ts'
import type { Frame } from '../linear/frame.ts'
import { range, zeros } from '../numerics/vectors.ts'
import type { Treatment } from './treatment.ts'

const MOST_DRAWN_CELLS = 200_000

interface FittedOutcome {
  readonly design: { readonly frame: Frame }
  readonly outcome: Float64Array
}

function summarise({ cluster, period }: Frame, treatment: Treatment): Message {
  const { kind, start, switches, treatedClusters, alwaysTreated, reversals } = treatment
  const [treated, all] = [treatedClusters, cluster.count].map(count)
  const who = message`${treated} of ${all} clusters ${treatedClusters === 1 ? 'is' : 'are'} treated`
  const starts = start.filter((_, g) => switches[g]).sort()
  const [first, last] = [starts[0], starts[starts.length - 1]].map((code) =>
    period && code >= 0 ? level(period.name, period.label(code)) : '',
  )
  const always = alwaysTreated > 0 ? message` (${alwaysTreated} of them in every period)` : ''
  return {
    'cluster-level': message`${who}, in all rows.`,
    'common-start': message`${who}, from ${first} on${always}.`,
    staggered: message`${who}, with starts from ${first} to ${last}${always}.`,
    reversing: message`${who}; in ${reversals} the treatment switches off again.`,
    'within-cluster': message`${who} in at least some rows; treatment varies within clusters${period ? ' and periods' : ''}.`,
  }[kind]
}

/** The treatment pattern as the user sees it. */
export function describeTiming(
  { design: { frame }, outcome }: FittedOutcome,
  treatment: Treatment,
): CoreTreatmentTiming {
  const { cluster, period } = frame
  const { kind, alwaysTreated, reversals, start, share } = treatment
  const cells = cellsOf(frame)
  const periods = period?.count ?? 1
  const timing = {
    periods: period ? range(periods).map((code) => level(period.name, period.label(code))) : [],
    kind,
    neverTreated: cluster.count - treatment.treatedClusters,
    alwaysTreated,
    reversals,
    emptyCells: cluster.count * periods - cells.count,
    summary: summarise(frame, treatment),
  }
  if (!period) return timing

  const cellMeans = cells.means(outcome)
  const meansOf = (treated: boolean): (number | null)[] => {
    const totals = zeros(periods)
    const weights = zeros(periods)
    cellMeans.forEach((mean, cell) => {
      if (start[cells.cluster[cell]] >= 0 !== treated) return
      totals[cells.period[cell]] += cells.weight[cell] * mean
      weights[cells.period[cell]] += cells.weight[cell]
    })
    return Array.from(totals, (total, t) => (weights[t] > 0 ? total / weights[t] : null))
  }
  const means = { treated: meansOf(true), control: meansOf(false) }
  if (cluster.count * periods > MOST_DRAWN_CELLS) return { ...timing, means }
  const marks = range(cluster.count).map(() => Array<string>(periods).fill('.'))
  share.forEach((value, cell) => {
    marks[cells.cluster[cell]][cells.period[cell]] = value % 1 === 0 ? String(value) : 'm'
  })
  return { ...timing, means, paths: marks.map((row) => row.join('')) }
}
