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
  const y = (value: number) => clamp(frame.y(value), frame.top, frame.bottom)
  const edges = points.flatMap(({ x, low, high }) =>
    low === undefined || high === undefined ? [] : [{ x: frame.x(x), low, high }],
  )
  if ((mark !== 'line' && mark !== 'band') || edges.length < 2) return ''
  const outline = [
    ...edges.map(({ x, low }) => [x, y(low)] as const),
    ...edges.toReversed().map(({ x, high }) => [x, y(high)] as const),
  ]
  return element('path', { d: `${path(outline)}Z`, fill: colourOf(colour), 'fill-opacity': 0.16 })
}

function clamp(value: number, low: number, high: number): number {
  return Math.min(Math.max(value, low), high)
}

export function drawSeries(series: PlotSeries, frame: Frame): string {
  const { points } = series
  const fill = colourOf(series.colour)
  const x = (value: number) => clamp(frame.x(value), frame.left, frame.right)
  const y = (value: number) => clamp(frame.y(value), frame.top, frame.bottom)
  const hover = ({ label }: PlotPoint) =>
    label && points.length <= MAX_TITLED_POINTS ? element('title', {}, escapeMarkup(label)) : ''
  const dot = (point: PlotPoint, radius: number) => marker(series, x(point.x), y(point.y), radius, hover(point))
  const box = (point: PlotPoint, width: number, [top, bottom]: readonly number[]) =>
    element(
      'rect',
      { x: frame.x(point.x) - width / 2, y: Math.min(top, bottom), width, height: Math.abs(bottom - top), fill },
      hover(point),
    )
  const arrow = (tip: number, level: number, direction: number) =>
    element('path', {
      d: `${path([
        [tip, level],
        [tip - 9 * direction, level - 5],
        [tip - 9 * direction, level + 5],
      ])}Z`,
      fill,
    })

  switch (series.mark) {
    case 'band':
      return ''
    case 'line': {
      const markers = points.length <= MAX_MARKED_POINTS ? points.map((point) => dot(point, 2.5)) : []
      return (
        stroke(
          series,
          points.map((point) => [x(point.x), y(point.y)]),
        ) + markers.join('')
      )
    }
    case 'bars': {
      const width = 0.88 * (frame.x(frame.barStep) - frame.x(0))
      return points.map((point) => (point.y === 0 ? '' : box(point, width, [y(point.y), y(0)]))).join('')
    }
    case 'tiles': {
      const width = 0.92 * (frame.x(1) - frame.x(0))
      return points.map((point) => box(point, width, [y(point.y - 0.44), y(point.y + 0.44)])).join('')
    }
    case 'points': {
      const errorBar = ({ x: at, low, high }: PlotPoint) =>
        low === undefined || high === undefined
          ? ''
          : stroke(
              series,
              [
                [x(at), y(low)],
                [x(at), y(high)],
              ],
              1.5,
            )
      const crowded = points.length > MAX_TITLED_POINTS
      return element(
        'g',
        { 'fill-opacity': crowded ? 0.45 : 0.85 },
        points.map((point) => errorBar(point) + dot(point, crowded ? 2 : 3.5)).join(''),
      )
    }
    case 'intervals':
      return points
        .map((point) => {
          const low = frame.x(point.low ?? point.x)
          const high = frame.x(point.high ?? point.x)
          const level = y(point.y)
          const passesLeft = low < frame.left - 0.5
          const passesRight = high > frame.right + 0.5
          const [from, to] = [low, high].map((end) =>
            clamp(end, frame.left + (passesLeft ? 6 : 0), frame.right - (passesRight ? 6 : 0)),
          )
          return [
            stroke(
              series,
              [
                [from, level],
                [to, level],
              ],
              2.5,
            ),
            passesLeft ? arrow(frame.left, level, -1) : '',
            passesRight ? arrow(frame.right, level, 1) : '',
            dot(point, 4),
          ].join('')
        })
        .join('')
  }
}
