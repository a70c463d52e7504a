import type { Frame, FramedData } from '../../linear/frame.ts'
import { selectRows } from '../../linear/select-rows.ts'
import { NEVER, seenUntreated, startsOf } from '../../model/adoption.ts'
import type { Categories } from '../../model/categories.ts'
import type { FixedEffect } from '../../model/sample.ts'
import { eachAlone, type Grouping } from '../../numerics/grouping.ts'
import { perObject } from '../../numerics/memo.ts'

/** A frame on which no rotation mixes two cohorts or two periods. */
export interface PanelData extends FramedData {
  readonly frame: Frame & { readonly period: Categories }
  /** The units, the periods that have rows, and then whatever those two do not imply. */
  readonly fixedEffects: FixedEffect[]
  /** The covariates, orthogonal and with a mean square of one, so that no rank decision depends on their units. */
  readonly regressors: Float64Array[]
}

export interface Panel {
  readonly data: PanelData
  /** The cohort of each row. */
  readonly starts: Int32Array
  /** Whether some unit has several rows in a period, which makes the data repeated cross-sections. */
  readonly repeats: boolean
  readonly comparison: 'not-yet' | 'never'
}

/** The treatment on the frame. */
export const treatmentOn = perObject(({ data: { frame }, starts }: Panel) =>
  frame.rootWeights.map((root, row) => (frame.period.codes[row] >= starts[row] ? root : 0)),
)

/** The rows whose level of every effect has an untreated row, and how many each effect costs in turn. */
export function comparableRows(effects: readonly Grouping[], period: Grouping, starts: Int32Array) {
  let kept = eachAlone(starts.length).codes
  const lost = effects.map((effect) => {
    const seen = seenUntreated(effect, period, starts)
    const before = kept.length
    if (seen.includes(0)) kept = kept.filter((row) => seen[effect.codes[row]] === 1)
    return before - kept.length
  })
  return { kept, lost }
}

/** For each level of an effect, the cluster that holds all its untreated rows; -1 where several share them. */
export function soleHolders({ data: { frame }, starts }: Panel, { codes, count }: Grouping): Int32Array {
  const holders = new Int32Array(count).fill(NEVER)
  for (let row = 0; row < frame.length; row++) {
    if (frame.period.codes[row] >= starts[row]) continue
    const g = frame.cluster.codes[row]
    holders[codes[row]] = holders[codes[row]] === NEVER || holders[codes[row]] === g ? g : -1
  }
  return holders
}

/** The panel under a law that treats each cluster from the given period on; -1 is never. */
export function withLaw(panel: Panel, law: Int32Array): Panel {
  const { frame, fixedEffects } = panel.data
  const isTreated = (row: number): boolean => {
    const start = law[frame.cluster.codes[row]]
    return start >= 0 && frame.period.codes[row] >= start
  }
  const starts = startsOf(fixedEffects[0], frame.period, isTreated)
  const { kept } = comparableRows(fixedEffects, frame.period, starts)
  if (kept.length === frame.length) return { ...panel, starts }
  return { ...panel, data: selectRows(panel.data, kept) as PanelData, starts: kept.map((row) => starts[row]) }
}
