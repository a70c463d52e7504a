import type { Disclosed } from '../disclosure/disclosed.ts'
import type { Plot, PlotSeries } from '../model.ts'
import { colourOf } from '../palette.ts'
import { escapeMarkup } from './escape.ts'
import { barStep, scaleOf, type Scale } from './svg-axes.ts'
import { drawBand, drawSeries, element, marker, stroke, type Frame } from './svg-marks.ts'
import { displayWidth } from './width.ts'

const WIDTH = 680
const AREA_HEIGHT = 230
const TYPE_SIZE = 12
/** An SVG file cannot measure its text, so a character is taken to be this wide. */
const CHARACTER = 6.3
const LINE = 18
const ROW_HEIGHT = 22
const EDGE = 12
const INK = '#1f262e'
const RULE_DASHES = '4 3'
const GRID = '#e4e8ec'

const widthOf = (text: string) => displayWidth(text) * CHARACTER

function shorten(text: string, characters: number): string {
  return displayWidth(text) > characters ? `${[...text].slice(0, characters - 1).join('')}…` : text
}

function label(text: string, x: number, y: number, anchor: 'start' | 'middle' | 'end', angle = 0, more = {}): string {
  const transform = angle ? `rotate(${angle} ${x.toFixed(1)} ${y.toFixed(1)})` : undefined
  return text && element('text', { x, y, 'text-anchor': anchor, fill: INK, transform, ...more }, escapeMarkup(text))
}

function line(x1: number, y1: number, x2: number, y2: number, colour: string, dashes?: string): string {
  return element('line', { x1, y1, x2, y2, stroke: colour, 'stroke-dasharray': dashes })
}

/** A standalone picture on white. With `titled` false the title is left to the page around it. */
export function plotToSvg(plot: Disclosed<Plot>, titled = true): string {
  const xScale = scaleOf(plot, 'x')
  const yScale = scaleOf(plot, 'y')
  const yLabels = yScale.ticks.map((tick) => ({ ...tick, label: shorten(tick.label, 42) }))
  const left = EDGE + LINE + 8 + Math.max(0, ...yLabels.map((tick) => widthOf(tick.label)))
  const right = WIDTH - 2 * EDGE
  const legend = legendOf(plot, EDGE + (titled ? LINE + 6 : 0))
  const top = legend.bottom + (plot.rules.some(({ axis }) => axis === 'x') ? LINE : 6)
  const bottom = top + (plot.y.categories ? Math.max(2, plot.y.categories.length) * ROW_HEIGHT : AREA_HEIGHT)
  const frame: Frame = {
    left,
    right,
    top,
    bottom,
    barStep: barStep(plot),
    x: (value) => left + xScale.share(value) * (right - left),
    y: (value) => bottom - yScale.share(value) * (bottom - top),
  }
  const xAxis = xLabels(xScale, frame)
  const height = Math.ceil(xAxis.bottom + LINE + EDGE)

  const content = [
    element('title', {}, escapeMarkup(plot.title)),
    element('desc', {}, escapeMarkup(plot.caption)),
    element('rect', { width: WIDTH, height, fill: '#ffffff' }),
    titled
      ? label(shorten(plot.title, 88), EDGE, EDGE + 12, 'start', 0, { 'font-size': 14, 'font-weight': 'bold' })
      : '',
    legend.markup,
    ...gridLines(plot, xScale, yScale, frame),
    ...yLabels.map((tick) => label(tick.label, left - 6, frame.y(tick.at) + 4, 'end')),
    label(
      shorten(plot.y.title, Math.floor((height - EDGE) / CHARACTER)),
      EDGE + 8,
      Math.min(height / 2, (top + bottom) / 2),
      'middle',
      -90,
    ),
    xAxis.markup,
    label(
      shorten(plot.x.title, Math.floor((right - left) / CHARACTER)),
      (left + right) / 2,
      xAxis.bottom + LINE,
      'middle',
    ),
    ...marksOf(plot, frame),
    line(left, bottom, right, bottom, INK),
    ...plot.rules.map((rule) => drawRule(rule, frame)),
  ]
  const root = {
    xmlns: 'http://www.w3.org/2000/svg',
    width: WIDTH,
    height,
    viewBox: `0 0 ${WIDTH} ${height}`,
    role: 'img',
    'font-family': 'Helvetica, Arial, sans-serif',
    'font-size': TYPE_SIZE,
  }
  return `${element('svg', root, `\n${content.filter(Boolean).join('\n')}\n`)}\n`
}

/** The series, then their points' notes along the foot. A white edge keeps a note legible over an interval. */
function marksOf({ series }: Plot, frame: Frame): string[] {
  const style = { 'font-size': 10, stroke: '#ffffff', 'stroke-width': 3, 'paint-order': 'stroke' }
  const points = series.flatMap((one) => one.points)
  return [
    ...series.map((one) => drawBand(one, frame)),
    ...series.map((one) => drawSeries(one, frame)),
    ...points.map(({ x, note = '' }) => label(note, frame.x(x), frame.bottom - 4, 'middle', 0, style)),
  ]
}

/** Lines at the ticks of y, or of x where y lists categories. */
function gridLines(plot: Plot, xScale: Scale, yScale: Scale, frame: Frame): string[] {
  const { left, right, top, bottom } = frame
  if (!plot.y.categories) return yScale.ticks.map(({ at }) => line(left, frame.y(at), right, frame.y(at), GRID))
  return plot.x.categories ? [] : xScale.ticks.map(({ at }) => line(frame.x(at), top, frame.x(at), bottom, GRID))
}

/** Labels lie flat if they fit. Otherwise numbers are thinned out, and names are slanted first. */
function xLabels({ ticks }: Scale, frame: Frame): { markup: string; bottom: number } {
  const names = ticks.map((tick) => shorten(tick.label, 18))
  const widest = Math.max(0, ...names.map(widthOf))
  const spacing = (frame.right - frame.left) / Math.max(1, ticks.length)
  const isSequence = names.every((name, i) => i === 0 || Number(name) > Number(names[i - 1]))
  const upright = widest + 6 > spacing && !isSequence
  const angle = !upright ? 0 : spacing < 2 * TYPE_SIZE ? -90 : -40
  const size = upright ? Math.max(9, Math.min(TYPE_SIZE, spacing)) : TYPE_SIZE
  const stride = Math.ceil((upright ? size : widest + 6) / spacing - 1e-9)
  const markup = ticks.flatMap(({ at }, i) => {
    if (i % stride !== 0) return []
    const x = frame.x(at)
    const y = frame.bottom
    const text = upright
      ? label(names[i], x + 3, y + (angle === -90 ? 7 : 14), 'end', angle, { 'font-size': size })
      : label(names[i], x, y + 17, 'middle')
    return [line(x, y, x, y + 4, INK), text]
  })
  const depth = upright ? 10 + widest * (size / TYPE_SIZE) * Math.sin((-angle * Math.PI) / 180) : LINE
  return { markup: markup.join(''), bottom: frame.bottom + depth }
}

/** A horizontal rule is named in the legend, where its label covers no data. */
function drawRule({ axis, at, label: text }: Plot['rules'][number], frame: Frame): string {
  if (axis === 'y') return line(frame.left, frame.y(at), frame.right, frame.y(at), INK, RULE_DASHES)
  const x = frame.x(at)
  const centre = Math.min(x, WIDTH - EDGE - widthOf(text) / 2)
  return line(x, frame.top, x, frame.bottom, INK, RULE_DASHES) + label(text, centre, frame.top - 5, 'middle')
}

function legendOf({ series, rules }: Plot, top: number): { markup: string; bottom: number } {
  const keys = [...(series.length > 1 ? series : []), ...rules.filter((rule) => rule.axis === 'y' && rule.label)]
  let x = EDGE
  let y = top + 8
  const entries = keys.map((key) => {
    const text = shorten(key.label, 60)
    const width = 48 + widthOf(text)
    if (x > EDGE && x + width > WIDTH) {
      x = EDGE
      y += LINE
    }
    const sample = 'mark' in key ? swatch(key, x, y) : line(x, y, x + 21, y, INK, RULE_DASHES)
    x += width
    return sample + label(text, x - width + 26, y + 4, 'start')
  })
  return { markup: entries.join(''), bottom: keys.length > 0 ? y + LINE - 4 : top }
}

function swatch(series: PlotSeries, x: number, y: number): string {
  const { mark, colour } = series
  if (mark === 'points') return marker(series, x + 12, y, 3.5)
  if (mark === 'line' || mark === 'intervals')
    return (
      stroke(series, [
        [x, y],
        [x + 21, y],
      ]) + marker(series, x + 10.5, y, 3)
    )
  return element('rect', {
    x: x + 8,
    y: y - 6,
    width: 12,
    height: 12,
    fill: colourOf(colour),
    'fill-opacity': mark === 'band' ? 0.3 : 1,
  })
}
