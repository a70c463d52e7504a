import type { Scale, ScaleOptions, Tick } from 'chart.js'
import { formatCount, formatPercent, formatShort, typeset } from '../../src-core/report/format.ts'
import type { Plot, PlotAxis } from '../../src-core/report/model.ts'
import type { Look } from './look.ts'

type Direction = 'x' | 'y'

const MAX_NAMED_ROWS = 60
const MAX_NAME_LENGTH = 36

export function formatValue(axis: PlotAxis, value: number, significant = 6): string {
  if (axis.categories) return axis.categories[Math.round(value)] ?? ''
  if (axis.percent) return formatPercent(Number(value.toPrecision(significant)))
  return typeset(value >= 10_000 && Number.isInteger(value) ? formatCount(value) : formatShort(value, significant))
}

/** What chart.js does not know of, and so would not make room for: the ends of intervals and bands, and the rules. */
function extraValues(plot: Plot, direction: Direction): number[] {
  const ends = plot.series
    .filter(({ mark }) => (mark === 'intervals') === (direction === 'x'))
    .flatMap(({ points }) => points.flatMap(({ low, high }) => [low, high]))
  const rules = plot.rules.filter(({ axis }) => axis === direction).map(({ at }) => at)
  return [...ends, ...rules].filter((value): value is number => Number.isFinite(value))
}

function categoryTicks(count: number, direction: Direction) {
  const step = Math.ceil(count / (direction === 'y' ? MAX_NAMED_ROWS : 24))
  return (scale: Scale) => {
    scale.ticks = Array.from({ length: Math.ceil(count / step) }, (_, index) => ({ value: index * step }))
  }
}

function logTicks(scale: Scale) {
  const leading = scale.max / scale.min > 2000 ? /^1e/ : /^[125]e/
  const round = scale.ticks.filter(({ value }) => leading.test(Number(value.toPrecision(6)).toExponential()))
  if (round.length > 1) scale.ticks = round
}

const shorten = (name: string) => (name.length > MAX_NAME_LENGTH ? `${name.slice(0, MAX_NAME_LENGTH - 1)}…` : name)

/** The ticks of one axis share their number of decimals. */
function tickText(axis: PlotAxis, value: number, all: readonly Tick[]): string {
  const text = formatValue(axis, value)
  if (axis.categories) return shorten(text)
  if (axis.percent || axis.log || value === 0) return text
  const decimals = Math.max(...all.map((tick) => /\.(\d+)$/.exec(formatShort(tick.value))?.[1].length ?? 0))
  return decimals > 0 ? typeset(value.toFixed(decimals)) : text
}

export function scaleFor(plot: Plot, direction: Direction, look: Look): ScaleOptions<'linear' | 'logarithmic'> {
  const axis = plot[direction]
  const { categories } = axis
  const extra = extraValues(plot, direction)
  const shared = {
    // Room for the error bars of the first and the last period.
    offset: direction === 'x' && !categories && !axis.log && plot.series.every(({ mark }) => mark === 'points'),
    border: { display: direction === 'x', color: look.axis },
    grid: { display: !categories, color: look.grid, drawTicks: false, offset: false },
    title: { display: axis.title !== '', text: axis.title, color: look.muted, font: { family: look.font, size: 12 } },
    min: axis.min,
    max: axis.max,
    suggestedMin: extra.length ? Math.min(...extra) : undefined,
    suggestedMax: extra.length ? Math.max(...extra) : undefined,
  }
  const ticks = {
    color: categories && direction === 'y' ? look.ink : look.muted,
    font: { family: look.font, size: 11 },
    padding: 6,
    maxRotation: 0,
    autoSkipPadding: direction === 'x' ? 12 : 0,
    callback: (value: string | number, _: number, all: Tick[]) => tickText(axis, Number(value), all),
  }
  if (axis.log) return { ...shared, type: 'logarithmic', ticks, afterBuildTicks: logTicks }
  if (!categories) {
    const spacing = { maxTicksLimit: 8, includeBounds: false, precision: axis.whole ? 0 : undefined }
    return { ...shared, type: 'linear', ticks: { ...ticks, ...spacing } }
  }
  return {
    ...shared,
    type: 'linear',
    min: -0.5,
    max: categories.length - 0.5,
    reverse: direction === 'y',
    ticks: { ...ticks, autoSkip: direction === 'x' || categories.length > 24 },
    afterBuildTicks: categoryTicks(categories.length, direction),
  }
}
