// The span of a model as plain data in shared memory, for the threads that help with its solves.
import type { Grouping } from '../numerics/grouping.ts'
import { perObject } from '../numerics/memo.ts'
import { shared } from '../numerics/shared-work.ts'
import { Absorber } from './absorber.ts'

/** As much of a model's span as solves with it need. */
export interface Span {
  readonly absorber: Absorber
  readonly basis: readonly Float64Array[]
}

export interface SharedSpan {
  readonly effects: { readonly id: number; readonly rootWeights: Float64Array; readonly sets: readonly Grouping[] }
  readonly basis: readonly Float64Array[]
}

const HELPER_BYTES_A_ROW = 250

let lastId = 0

export const sharedGrouping = ({ codes, count }: Grouping): Grouping => ({ codes: shared(codes), count })

const sharedEffects = perObject(({ rootWeights, sets }: Absorber): SharedSpan['effects'] => {
  lastId++
  return { id: lastId, rootWeights: shared(rootWeights), sets: sets.map(sharedGrouping) }
})

export function sharedSpan({ absorber, basis }: Span): SharedSpan {
  return { effects: sharedEffects(absorber), basis: basis.map(shared) }
}

export const helperBytes = ({ absorber }: Span): number => HELPER_BYTES_A_ROW * absorber.rootWeights.length

let latest: { id: number; absorber: Absorber } | undefined

/** On a helper's thread. */
export function spanFrom({ effects, basis }: SharedSpan): Span {
  if (latest?.id !== effects.id) latest = { id: effects.id, absorber: new Absorber(effects.rootWeights, effects.sets) }
  return { absorber: latest.absorber, basis }
}
