/** A table ready for any format. All strings are plain text: each writer escapes them. */
export interface ReportTable {
  readonly title: string
  readonly header: string[][]
  /** Groups of rows, ruled off from each other. Every row is as long as the header rows. */
  readonly sections: Cell[][][]
  readonly align: ('left' | 'right' | 'center')[]
  readonly notes: string[]
}

export interface Cell {
  readonly text: string
  /** The unrounded number behind the text, for CSV. */
  readonly value?: number
}

export interface PlotPoint {
  readonly x: number
  readonly y: number
  /** Ends of an error bar, a band or an interval. */
  readonly low?: number
  readonly high?: number
  /** Shown on hover. */
  readonly label?: string
}

export interface PlotSeries {
  readonly label: string
  /**
   * `line` shades from `low` to `high` where given and `points` draws vertical error bars; `band` is the shading alone.
   * `intervals` run horizontally from `low` to `high`, with a marker at `x` and an arrow where they pass the axis range.
   * `tiles` fill the unit square around each point.
   */
  readonly mark: 'bars' | 'line' | 'points' | 'band' | 'intervals' | 'tiles'
  /** Index into the colour-blind-safe palette, or grey. */
  readonly colour: number | 'muted'
  readonly dashed?: boolean
  readonly points: PlotPoint[]
}

export interface PlotAxis {
  readonly title: string
  readonly min?: number
  readonly max?: number
  readonly log?: boolean
  readonly percent?: boolean
  /** Names for the positions 0, 1, 2, ...; on the y axis they run from the top. */
  readonly categories?: string[]
}

/** A plot as data. The window draws it with chart.js and the exports as SVG. */
export interface Plot {
  readonly id: string
  readonly title: string
  /** How to read it; also its text alternative. */
  readonly caption: string
  readonly x: PlotAxis
  readonly y: PlotAxis
  readonly series: PlotSeries[]
  readonly rules: { readonly axis: 'x' | 'y'; readonly at: number; readonly label: string }[]
}
