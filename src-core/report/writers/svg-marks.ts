import type { PlotPoint, PlotSeries } from '../model.ts'
import { colourOf } from '../palette.ts'
import { escapeMarkup } from './escape.ts'

const DASHES = '6 4'
/** Lines with no more points show each as a marker. */
const MAX_MARKED_POINTS = 25
/** Beyond this, hover text would make up most of the file. */
const MAX_TITLED_POINTS = 300

/** The plotting area, and the positions of values in it. */
export interface Frame {
  readonly left: number
  readonly right: number
  readonly top: number
  readonly bottom: number
  /** The distance between bars, in the units of x. */
  readonly barStep: number
  x(value: number): number
  y(value: number): number
}

type Attributes = Record<string, string | number | undefined>

/** `content` is markup: the caller escapes any text in it. */
export function element(name: string, attributes: Attributes, content = ''): string {
  const written = Object.entries(attributes).flatMap(([key, value]) =>
    value === undefined ? [] : [` ${key}="${typeof value === 'number' ? round(value) : escapeMarkup(value)}"`],
  )
  return content ? `<${name}${written.join('')}>${content}</${name}>` : `<${name}${written.join('')}/>`
}

function round(value: number): number {
  return Math.round(value * 100) / 100
}

function path(points: readonly (readonly [number, number])[]): string {
  return points.map(([x, y], i) => `${i === 0 ? 'M' : 'L'}${round(x)} ${round(y)}`).join('')
}

/** Each colour has its own shape, so that series can be told apart in black and white. */
export function marker({ colour }: PlotSeries, x: number, y: number, radius: number, content = ''): string {
  const corners = colour === 'muted' ? 0 : [0, 4, 3, 5][colour % 4]
  const fill = colourOf(colour)
  if (corners === 0) return element('circle', { cx: x, cy: y, r: radius, fill }, content)
  const outline = Array.from({ length: corners }, (_, i) => {
    const angle = (2 * Math.PI * i) / corners
    return [x + 1.35 * radius * Math.sin(angle), y - 1.35 * radius * Math.cos(angle)] as const
  })
  return element('path', { d: `${path(outline)}Z`, fill }, content)
}

export function stroke(
  { colour, dashed }: PlotSeries,
  points: readonly (readonly [number, number])[],
  width = 2,
): string {
  const dashes = dashed ? DASHES : undefined
  return element('path', {
    d: path(points),
    fill: 'none',
    stroke: colourOf(colour),
    'stroke-width': width,
    'stroke-dasharray': dashes,
  })
}

/** The shading of a line or a band. It is drawn first, so that it covers no other series. */
export function drawBand({ mark, points, colour }: PlotSeries, frame: Frame): string {
  const edges = points.flatMap(({ x, low, high }) =>
    low === undefined || high === undefined ? [] : [{ x: frame.x(x), low, high }],
  )
  if ((mark !== 'line' && mark !== 'band') || edges.length < 2) return ''
  const outline = [
    ...edges.map(({ x, low }) => [x, yWithin(frame, low)] as const),
    ...edges.toReversed().map(({ x, high }) => [x, yWithin(frame, high)] as const),
  ]
  return element('path', { d: `${path(outline)}Z`, fill: colourOf(colour), 'fill-opacity': 0.16 })
}

function clamp(value: number, low: number, high: number): number {
  return Math.min(Math.max(value, low), high)
}

/** The position of a value, or the edge of the plotting area if it lies outside. */
const xWithin = (frame: Frame, value: number) => clamp(frame.x(value), frame.left, frame.right)
const yWithin = (frame: Frame, value: number) => clamp(frame.y(value), frame.top, frame.bottom)

function hover({ points }: PlotSeries, { label }: PlotPoint): string {
  return label && points.length <= MAX_TITLED_POINTS ? element('title', {}, escapeMarkup(label)) : ''
}

function dot(series: PlotSeries, point: PlotPoint, radius: number, frame: Frame): string {
  return marker(series, xWithin(frame, point.x), yWithin(frame, point.y), radius, hover(series, point))
}

/** A rectangle centred on the point's x, between two values of y. */
function box(series: PlotSeries, point: PlotPoint, width: number, ends: readonly number[], frame: Frame): string {
  const [top, bottom] = ends.map((end) => yWithin(frame, end))
  const place = { x: frame.x(point.x) - width / 2, y: Math.min(top, bottom), width, height: Math.abs(bottom - top) }
  return element('rect', { ...place, fill: colourOf(series.colour) }, hover(series, point))
}

function arrow({ colour }: PlotSeries, tip: number, level: number, direction: number): string {
  const outline = path([
    [tip, level],
    [tip - 9 * direction, level - 5],
    [tip - 9 * direction, level + 5],
  ])
  return element('path', { d: `${outline}Z`, fill: colourOf(colour) })
}

function drawLine(series: PlotSeries, frame: Frame): string {
  const { points } = series
  const corners = points.map(({ x, y }) => [xWithin(frame, x), yWithin(frame, y)] as const)
  const markers = points.length <= MAX_MARKED_POINTS ? points.map((point) => dot(series, point, 2.5, frame)) : []
  return stroke(series, corners) + markers.join('')
}

function drawBars(series: PlotSeries, frame: Frame): string {
  const width = 0.88 * (frame.x(frame.barStep) - frame.x(0))
  return series.points.map((point) => (point.y === 0 ? '' : box(series, point, width, [point.y, 0], frame))).join('')
}

function drawTiles(series: PlotSeries, frame: Frame): string {
  const width = 0.92 * (frame.x(1) - frame.x(0))
  return series.points.map((point) => box(series, point, width, [point.y - 0.44, point.y + 0.44], frame)).join('')
}

function errorBar(series: PlotSeries, { x, low, high }: PlotPoint, frame: Frame): string {
  if (low === undefined || high === undefined) return ''
  const ends = [low, high].map((end) => [xWithin(frame, x), yWithin(frame, end)] as const)
  return stroke(series, ends, 1.5)
}

function drawPoints(series: PlotSeries, frame: Frame): string {
  const crowded = series.points.length > MAX_TITLED_POINTS
  const marks = series.points.map(
    (point) => errorBar(series, point, frame) + dot(series, point, crowded ? 2 : 3.5, frame),
  )
  return element('g', { 'fill-opacity': crowded ? 0.45 : 0.85 }, marks.join(''))
}

/** An end beyond the axis is an arrow. */
function interval(series: PlotSeries, point: PlotPoint, frame: Frame): string {
  const low = frame.x(point.low ?? point.x)
  const high = frame.x(point.high ?? point.x)
  const level = yWithin(frame, point.y)
  const passesLeft = low < frame.left - 0.5
  const passesRight = high > frame.right + 0.5
  const ends = [low, high].map(
    (end) => [clamp(end, frame.left + (passesLeft ? 6 : 0), frame.right - (passesRight ? 6 : 0)), level] as const,
  )
  return [
    stroke(series, ends, 2.5),
    passesLeft ? arrow(series, frame.left, level, -1) : '',
    passesRight ? arrow(series, frame.right, level, 1) : '',
    dot(series, point, 4, frame),
  ].join('')
}

export function drawSeries(series: PlotSeries, frame: Frame): string {
  switch (series.mark) {
    case 'band':
      return ''
    case 'line':
      return drawLine(series, frame)
    case 'bars':
      return drawBars(series, frame)
    case 'tiles':
      return drawTiles(series, frame)
    case 'points':
      return drawPoints(series, frame)
    case 'intervals':
      return series.points.map((point) => interval(series, point, frame)).join('')
  }
}
