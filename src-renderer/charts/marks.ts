import type { Chart } from 'chart.js'
import type { Plot, PlotPoint, PlotSeries } from '../../src-core/report/model.ts'
import type { Look } from './look.ts'

// The marks that chart.js has no element for, painted on its scales.

type Pixel = readonly [x: number, y: number]

const BAND_OPACITY = 0.16
const CAP = 4

function pixel({ scales }: Chart, x: number, y: number): Pixel {
  return [scales.x.getPixelForValue(x), scales.y.getPixelForValue(y)]
}

function trace({ ctx }: Chart, path: readonly Pixel[]) {
  ctx.beginPath()
  for (const [x, y] of path) ctx.lineTo(x, y)
}

function stroke(chart: Chart, ...path: Pixel[]) {
  trace(chart, path)
  chart.ctx.stroke()
}

function withEnds(points: readonly PlotPoint[]) {
  return points.flatMap(({ x, y, low, high }) => (low === undefined || high === undefined ? [] : [{ x, y, low, high }]))
}

function paintBand(chart: Chart, { points }: PlotSeries) {
  const ends = withEnds(points)
  chart.ctx.globalAlpha = BAND_OPACITY
  trace(chart, [
    ...ends.map(({ x, high }) => pixel(chart, x, high)),
    ...ends.toReversed().map(({ x, low }) => pixel(chart, x, low)),
  ])
  chart.ctx.fill()
}

function paintErrorBars(chart: Chart, { points }: PlotSeries) {
  const { min, max } = chart.scales.y
  chart.ctx.lineWidth = 1.5
  for (const { x, low, high } of withEnds(points)) {
    const ends = [pixel(chart, x, Math.max(low, min)), pixel(chart, x, Math.min(high, max))]
    stroke(chart, ...ends)
    const inside = [low >= min, high <= max]
    ends.forEach(([across, at], side) => {
      const back = inside[side] ? 0 : side === 0 ? -6 : 6
      stroke(chart, [across - CAP, at + back], [across, at], [across + CAP, at + back])
    })
  }
}

function paintIntervals(chart: Chart, { points }: PlotSeries) {
  const { min, max } = chart.scales.x
  chart.ctx.lineWidth = 2
  for (const { y, low, high } of withEnds(points)) {
    if (low > max || high < min) continue
    const ends = [pixel(chart, Math.max(low, min), y), pixel(chart, Math.min(high, max), y)]
    stroke(chart, ...ends)
    const inside = [low >= min, high <= max]
    ends.forEach(([at, across], side) => {
      // An end beyond the axis is an arrow rather than a cap.
      const back = inside[side] ? 0 : side === 0 ? 6 : -6
      stroke(chart, [at + back, across - CAP], [at, across], [at + back, across + CAP])
    })
  }
}

function paintTiles(chart: Chart, { points }: PlotSeries) {
  for (const { x, y } of points) {
    const [left, top] = pixel(chart, x - 0.5, y - 0.5)
    const [right, bottom] = pixel(chart, x + 0.5, y + 0.5)
    const width = Math.abs(right - left)
    const height = Math.abs(bottom - top)
    chart.ctx.fillRect(
      Math.min(left, right),
      Math.min(top, bottom),
      width - (width > 4 ? 1 : 0),
      height - (height > 4 ? 1 : 0),
    )
  }
}

const PAINTERS: Record<PlotSeries['mark'], (chart: Chart, series: PlotSeries) => void> = {
  line: paintBand,
  band: paintBand,
  bars: paintErrorBars,
  points: paintErrorBars,
  intervals: paintIntervals,
  tiles: paintTiles,
}

export function paintMarks(chart: Chart, plot: Plot, look: Look): void {
  const { ctx, chartArea: area } = chart
  for (const series of plot.series) {
    ctx.save()
    ctx.beginPath()
    ctx.rect(area.left - 1, area.top - 1, area.width + 2, area.height + 2)
    ctx.clip()
    const colour = look.colour(series)
    ctx.fillStyle = colour
    ctx.strokeStyle = colour
    ctx.lineCap = 'round'
    ctx.lineJoin = 'round'
    PAINTERS[series.mark](chart, series)
    ctx.restore()
  }
}

/** The points' notes, along the foot of the plot. */
export function paintNotes(chart: Chart, plot: Plot, look: Look): void {
  const { ctx, chartArea: area, scales } = chart
  ctx.save()
  ctx.font = `10px ${look.font}`
  ctx.textAlign = 'center'
  ctx.fillStyle = look.muted
  ctx.strokeStyle = look.surface
  ctx.lineWidth = 4
  for (const { x, note } of plot.series.flatMap(({ points }) => points)) {
    if (!note) continue
    ctx.strokeText(note, scales.x.getPixelForValue(x), area.bottom - 4)
    ctx.fillText(note, scales.x.getPixelForValue(x), area.bottom - 4)
  }
  ctx.restore()
}

export function paintRules(chart: Chart, plot: Plot, look: Look): void {
  const { ctx, chartArea: area } = chart
  ctx.save()
  ctx.font = `11px ${look.font}`
  ctx.fillStyle = look.ink
  ctx.lineJoin = 'round'
  let labelledUpTo = -Infinity
  for (const { axis, at, label } of plot.rules.toSorted((a, b) => a.at - b.at)) {
    const scale = chart.scales[axis]
    if (at < scale.min || at > scale.max) continue
    const position = scale.getPixelForValue(at)
    ctx.strokeStyle = look.muted
    ctx.lineWidth = 1
    ctx.setLineDash([4, 3])
    if (axis === 'x') stroke(chart, [position, area.top], [position, area.bottom])
    else stroke(chart, [area.left, position], [area.right, position])

    const { width } = ctx.measureText(label)
    let corner: Pixel = [area.right - width - 4, position - 5]
    if (axis === 'x') {
      // A label that would run into its neighbour drops into the plot, beside its rule.
      const left = Math.min(Math.max(position - width / 2, area.left), chart.width - width)
      corner =
        left > labelledUpTo + 6 ? [left, area.top - 5] : [Math.min(position + 4, chart.width - width), area.top + 11]
      if (label) labelledUpTo = left + width
    }
    ctx.setLineDash([])
    ctx.strokeStyle = look.surface
    ctx.lineWidth = 3
    ctx.strokeText(label, ...corner)
    ctx.fillText(label, ...corner)
  }
  ctx.restore()
}
