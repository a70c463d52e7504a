import type { AnalysisResult } from '../../contract/result.ts'
import { effectDecimals } from '../describe.ts'
import { breakdownTitle, type Effect, placeName, shownTest, shownTestLabel } from '../effects.ts'
import { countOf, formatCount, formatFixed, formatPercent, formatSet, typeset } from '../format.ts'
import type { Plot, PlotAxis, PlotPoint } from '../model.ts'
import { ACCENT, MAIN } from '../palette.ts'
import { clip, passesRange, rangeFor } from './range.ts'
import { filled, sentences } from './shared.ts'

/** Beyond this many points the counts under them would run together. */
const MOST_COUNTED = 45
/** Of the height, kept free for those counts. */
const ROOM_FOR_COUNTS = 0.08

type Place = Pick<Effect, 'at' | 'pooled' | 'cohort'>

/** Event times keep their distances, with a pooled end marked as "≤ −5" or "≥ 10". Cohorts stand in a row. */
function axisOf(places: readonly Place[], byCohort: boolean): { axis: PlotAxis; position: (place: Place) => number } {
  const counts = places.length <= MOST_COUNTED ? ' (small figures: treated clusters)' : ''
  if (byCohort) {
    return { axis: { title: `Start${counts}`, categories: places.map(placeName) }, position: (place) => places.indexOf(place) }
  }
  const title = `Periods since the start${counts}`
  if (!places.some(({ pooled }) => pooled)) return { axis: { title, whole: true }, position: ({ at }) => Number(at) }
  const times = places.map(({ at }) => Number(at))
  const first = Math.min(...times)
  const categories = Array.from({ length: Math.max(...times) - first + 1 }, (_, i) => {
    const pooled = places[times.indexOf(first + i)]?.pooled
    return (pooled ? { earlier: '≤', later: '≥' }[pooled] : '') + typeset(String(first + i))
  })
  return { axis: { title, categories }, position: ({ at }) => Number(at) - first }
}

/** The effect by event time or by cohort. */
export function effectsPlot(result: AnalysisResult): Plot | undefined {
  const { effects, breakdown } = result
  if (!effects?.length || !breakdown) return undefined
  const { reference } = breakdown
  const byCohort = breakdown.by === 'cohort'
  const places: Place[] = [...effects, ...(reference ? [reference] : [])]
  const { axis, position } = axisOf(places, byCohort)
  const rows = effects.map((effect) => ({ effect, estimate: effect.estimate, set: shownTest(result, effect)?.ci ?? [] }))
  const [low, high] = rangeFor([...rows, { estimate: 0, set: [] }], 0)
  const range: [number, number] = [low - ROOM_FOR_COUNTS * (high - low), high]
  const decimals = effectDecimals(result, result)
  const pointOf = ({ effect, estimate, set }: (typeof rows)[number]): PlotPoint => ({
    x: position(effect),
    y: estimate,
    ...(set.length > 0 && clip([set[0][0], set[set.length - 1][1]], range)),
    ...(places.length <= MOST_COUNTED && { note: formatCount(effect.clusters) }),
    label: `${placeName(effect)}: ${formatFixed(estimate, decimals)} ${set.length > 0 ? formatSet(set, decimals) : '(no interval)'}, ${countOf(effect.clusters, 'treated cluster')}`,
  })
  const pointsOf = (thin: boolean) => rows.filter(({ effect }) => effect.thin === thin).map(pointOf)
  const level = formatPercent(result.level)
  const referencePoints = reference ? [{ x: position(reference), y: 0, label: `${placeName(reference)}: reference` }] : []
  return {
    id: byCohort ? 'cohorts' : 'event-study',
    title: breakdownTitle(result),
    caption: sentences(
      `Estimates with ${level} intervals by ${shownTestLabel(result)}, each taken on its own.`,
      ...breakdown.notes,
      places.some(({ pooled }) => pooled) && 'An end marked ≤ or ≥ pools all periods beyond it.',
      effects.some(({ thin }) => thin) && 'A point with few clusters behind it is uncertain by itself; the rest stand.',
      rows.some(({ set }) => set.length === 0) && 'A point that cannot be tested has no interval.',
      rows.some((row) => passesRange(row, range)) && 'An interval that meets the edge goes on beyond it.',
    ),
    x: axis,
    y: { title: `Effect on ${result.outcome}`, min: range[0], max: range[1] },
    series: filled([
      { label: `Estimate, ${level} interval`, mark: 'points', colour: MAIN, points: pointsOf(false) },
      { label: 'Few treated clusters', mark: 'points', colour: ACCENT, points: pointsOf(true) },
      { label: 'Reference', mark: 'points', colour: 'muted', points: referencePoints },
    ]),
    rules: [
      { axis: 'y', at: 0, label: '' },
      ...(byCohort ? [] : [{ axis: 'x', at: position({ at: -0.5 }), label: 'Treatment starts' } as const]),
    ],
  }
}
