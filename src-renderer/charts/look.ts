import type { PlotSeries } from '../../src-core/report/model.ts'
import { colourOf, type Theme } from '../../src-core/report/palette.ts'

/** The page's colours and type, resolved, because a canvas cannot read CSS variables. */
export interface Look {
  readonly ink: string
  readonly muted: string
  readonly grid: string
  readonly axis: string
  readonly surface: string
  readonly font: string
  colour(series: PlotSeries): string
}

export function readLook(element: Element, theme: Theme): Look {
  const style = getComputedStyle(element)
  const token = (name: string) => style.getPropertyValue(name).trim()
  return {
    ink: token('--ink'),
    muted: token('--muted'),
    grid: token('--line'),
    axis: token('--line-strong'),
    surface: token('--surface'),
    font: style.fontFamily,
    colour: (series) => colourOf(series.colour, theme),
  }
}
