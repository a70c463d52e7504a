import { formatCount, formatPercent, formatShort, typeset } from '../format.ts'
import type { Plot, PlotAxis } from '../model.ts'
import { extent } from '../plots/shared.ts'

const TICKS_WANTED = 6
const MARGIN = 0.05

export interface Tick {
  readonly at: number
  readonly label: string
}

export interface Scale {
  readonly min: number
  readonly max: number
  readonly ticks: Tick[]
  /** From 0 at `min` to 1 at `max`. */
  share(value: number): number
}

/** Everything that an axis must make room for. */
function valuesOn(plot: Plot, axis: 'x' | 'y'): number[] {
  const step = barStep(plot)
  const fromSeries = plot.series.flatMap(({ mark, points }) =>
    points.flatMap((point) => {
      if (mark === 'bars') return axis === 'x' ? [point.x - step / 2, point.x + step / 2] : [0, point.y]
      const hasEnds = (mark === 'intervals') === (axis === 'x')
      return [point[axis], ...(hasEnds ? [point.low ?? point[axis], point.high ?? point[axis]] : [])]
    }),
  )
  return [...fromSeries, ...plot.rules.filter((rule) => rule.axis === axis).map(({ at }) => at)].filter(Number.isFinite)
}

/** The distance between the closest two bars. */
export function barStep({ series }: Plot): number {
  const positions = series
    .flatMap(({ mark, points }) => (mark === 'bars' ? points.map(({ x }) => x) : []))
    .sort((a, b) => a - b)
  const [step] = extent(
    positions
      .slice(1)
      .map((x, i) => x - positions[i])
      .filter(Boolean),
  )
  return Number.isFinite(step) ? step : 1
}

export function scaleOf(plot: Plot, name: 'x' | 'y'): Scale {
  const axis = plot[name]
  if (axis.categories) {
    const min = -0.5
    const max = axis.categories.length - 0.5
    const share = (value: number) => (name === 'y' ? max - value : value - min) / (max - min)
    return { min, max, share, ticks: axis.categories.map((label, at) => ({ at, label })) }
  }
  const [forward, back] = axis.log ? [Math.log10, (power: number) => 10 ** power] : [Number, Number]
  const values = valuesOn(plot, name)
    .map((value) => forward(value))
    .filter(Number.isFinite)
  const [least, most] = values.length > 0 ? extent(values) : [0, 1]
  const spread = most - (axis.min === undefined ? least : forward(axis.min))
  // Values that differ only by rounding are drawn as one.
  const margin =
    spread > 1e-9 * Math.abs(most) ? MARGIN * spread : Math.max(Math.abs(most) / 10, axis.whole || !most ? 1 : 0)
  const min = axis.min ?? back(least - margin)
  const max = axis.max ?? back(most + margin)
  const ticks = (axis.log ? logTicks(min, max) : linearTicks(min, max, axis.whole)).map((at) => ({
    at,
    label: tickLabel(at, axis),
  }))
  return { min, max, ticks, share: (value) => (forward(value) - forward(min)) / (forward(max) - forward(min)) }
}

function linearTicks(min: number, max: number, whole = false): number[] {
  const rough = Math.max((max - min) / TICKS_WANTED, whole ? 1 : Number.MIN_VALUE)
  const power = 10 ** Math.floor(Math.log10(rough))
  const step = power * ([1, 2, 5].find((factor) => factor * power >= 0.8 * rough) ?? 10)
  const first = Math.ceil(min / step - 1e-9)
  const last = Math.floor(max / step + 1e-9)
  return Array.from({ length: last - first + 1 }, (_, i) => (first + i) * step)
}

function logTicks(min: number, max: number): number[] {
  const first = Math.floor(Math.log10(min))
  const last = Math.ceil(Math.log10(max))
  const factors = last - first > 4 ? [1] : [1, 3]
  return Array.from({ length: last - first + 1 }, (_, i) => factors.map((factor) => factor * 10 ** (first + i)))
    .flat()
    .filter((at) => at >= min && at <= max)
}

function tickLabel(at: number, { percent }: PlotAxis): string {
  if (percent) return formatPercent(at)
  const isLargeCount = Math.abs(at) >= 10_000 && Math.abs(at) < 1e12 && Number.isInteger(at)
  return typeset(isLargeCount ? formatCount(at) : formatShort(at, 12))
}
