import type { PlotSeries } from '../model.ts'
import { PALETTE_SIZE } from '../palette.ts'

/** Standard errors on each side of a 95% band. */
export const BAND_WIDTH = 1.96

/** More points than these add nothing that the eye can see. */
export const MAX_LINE_POINTS = 400
export const MAX_SCATTER_POINTS = 2000

export function extent(values: Iterable<number>): [min: number, max: number] {
  let min = Infinity
  let max = -Infinity
  for (const value of values) {
    if (value < min) min = value
    if (value > max) max = value
  }
  return [min, max]
}

/** Whether sizes differ so much that the small ones would huddle together on a linear axis. */
export function needsLogAxis(sizes: Iterable<number>): boolean {
  const [min, max] = extent(sizes)
  return min > 0 && max / min > 50
}

/** Colours repeat after eight series, so those that follow are dashed. */
export function seriesStyle(index: number): Pick<PlotSeries, 'colour' | 'dashed'> {
  return { colour: index % PALETTE_SIZE, dashed: index >= PALETTE_SIZE }
}

export function filled(series: readonly PlotSeries[]): PlotSeries[] {
  return series.filter(({ points }) => points.length > 0)
}

export function sentences(...parts: (string | false | undefined)[]): string {
  return parts.filter(Boolean).join(' ')
}
