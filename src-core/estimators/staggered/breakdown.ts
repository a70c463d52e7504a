import { message } from '../../contract/message.ts'
import { bucketsOf } from '../../numerics/buckets.ts'
import { type Breakdown, cohortPlace, eventPlace, notEstimated, type PartialEffect, type Place } from '../breakdown.ts'
import type { BreakdownRequest } from '../effect-options.ts'
import { Average, treatedClustersOf, usableCells } from './average.ts'
import type { Cell } from './cell.ts'
import type { Design } from './design.ts'
import { type NetOutcome, partialEstimate } from './estimate.ts'
import { canLeaveOut } from './jackknife.ts'
import type { Rules } from './rules.ts'

const NOT_UNIQUE = message`the untreated rows do not determine it.`

const eventTimeOf = ({ start, period }: Cell): number => period - start

function effectOf({ average }: Design, outcome: NetOutcome, cells: readonly Cell[]): PartialEffect | undefined {
  const { size } = treatedClustersOf(usableCells(cells))
  if (size === 0) return undefined
  return { clusters: size, estimate: () => partialEstimate(new Average(average.frame, cells), outcome) }
}

function placeOfEvents(at: number, cells: readonly Cell[]): Place {
  const times = cells.map(eventTimeOf)
  return eventPlace(at, Math.min(...times), Math.max(...times))
}

/** The average restricted to each event time, or to each cohort. */
export function breakDown(rules: Rules, design: Design, outcome: NetOutcome, request: BreakdownRequest): Breakdown {
  const { by, leads = Infinity, lags = Infinity } = request
  const before = by === 'event-time' ? rules.leads(design.panel, request.leads) : undefined
  const keyOf = (cell: Cell): number => (before ? Math.min(lags, Math.max(-leads, eventTimeOf(cell))) : cell.start)
  const groups = [...bucketsOf([...(before?.cells ?? []), ...design.cells], keyOf)]
    .sort(([a], [b]) => a - b)
    .map(([key, cells]) => ({
      place: before ? placeOfEvents(key, cells) : cohortPlace(design.panel.data.frame.period, key),
      effect: effectOf(design, outcome, cells),
    }))
  const lost = groups.flatMap(({ place, effect }) => (effect ? [] : [place]))
  return {
    effects: groups.flatMap(({ place, effect }) => (effect ? [{ ...effect, place }] : [])),
    preTrend: before && effectOf(design, outcome, before.pooled),
    reference: before?.reference,
    notes: [...(before?.notes ?? []), ...notEstimated(lost, NOT_UNIQUE)],
    // The jackknife is out of reach only with thousands of clusters.
    method: canLeaveOut(design.average) ? 'cv3-adjusted' : 'cv1',
  }
}
