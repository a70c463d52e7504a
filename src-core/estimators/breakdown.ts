import { level, listed, type Message, message } from '../contract/message.ts'
import type { CoreBreakdown } from '../contract/results/effects.ts'
import type { Estimate } from '../inference/estimate.ts'
import type { Categories } from '../model/categories.ts'

export interface PartialEffect {
  /** The treated clusters behind it. */
  readonly clusters: number
  /** A function, so that only one effect's algebra is held at a time. */
  estimate(): Estimate
}

/** Where an effect stands in a breakdown. */
export type Place =
  | { readonly at: number; readonly pooled?: 'earlier' | 'later' }
  | { readonly at: number | string; readonly cohort: Message }

/** The effect taken apart, in ascending order. What cannot be estimated is left out, and named in the notes. */
export interface Breakdown extends Pick<CoreBreakdown, 'reference' | 'notes'> {
  readonly effects: readonly (PartialEffect & { readonly place: Place })[]
  /** The periods before the start, pooled. */
  readonly preTrend?: PartialEffect
  /** The test that holds its level for one effect. */
  readonly method: string
}

export function cohortPlace(period: Categories, start: number): Place {
  return { at: period.id(start), cohort: level(period.name, period.label(start)) }
}

/** The place of event time `at`, which stands for the event times from `first` to `last`. */
export function eventPlace(at: number, first: number, last: number): Place {
  return { at, ...(first < at && { pooled: 'earlier' }), ...(last > at && { pooled: 'later' }) }
}

/** A note for the effects that have rows but no estimate, if there are any. */
export function notEstimated(places: readonly Place[], cause: Message): Message[] {
  if (places.length === 0) return []
  const names = listed(places.map((place) => ('cohort' in place ? place.cohort : message`${place.at}`)))
  return [message`No effect is shown for ${'cohort' in places[0] ? 'the start in' : 'event time'} ${names}: ${cause}`]
}
