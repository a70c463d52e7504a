import type { Worded } from '../contract/message.ts'
import type { ExperimentResult, Verdict } from '../contract/result.ts'
import type { CoreAnalysisResult } from '../contract/results/analysis.ts'
import type { CoreDescriptionResult } from '../contract/results/description.ts'
import type { CoreSimulationResult } from '../contract/results/simulation.ts'
import type { ExperimentSpec, LabSpec } from '../contract/spec.ts'
import type { DescriptionSpec } from '../spec/description.ts'
import type { AnalysisSpec, CheckSpec, PlaceboSpec } from '../spec/specs.ts'
import type { Assembly } from '../data/combine/assembly.ts'
import type { ImportOptions } from '../data/import/options.ts'
import type { Disclosed } from './disclosure/disclosed.ts'

export interface DataSource {
  /** The data file or project, as the command names it. */
  readonly file: string
  /** The import options that the user chose, where `file` is a data file. */
  readonly importOptions?: ImportOptions
  /** SHA-256 of the data file, in hexadecimal. */
  readonly checksum?: string
  /** The flags that join, append or reshape. */
  readonly assembly?: Assembly
  /** The joined and appended files, each with its SHA-256. */
  readonly added?: readonly { readonly file: string; readonly checksum: string }[]
  /** The conditions of a project's filters. */
  readonly filters?: readonly string[]
}

/** What was asked. `kind` is the command that asks it again. */
export type Request =
  | { readonly kind: 'test'; readonly spec: AnalysisSpec; readonly data: DataSource }
  | { readonly kind: 'check'; readonly spec: CheckSpec; readonly data: DataSource }
  | { readonly kind: 'placebo'; readonly spec: PlaceboSpec; readonly data: DataSource }
  | { readonly kind: 'describe'; readonly spec: DescriptionSpec; readonly data: DataSource }
  | { readonly kind: 'simulate'; readonly spec: LabSpec }
  | { readonly kind: 'experiment'; readonly spec: ExperimentSpec }

type ResultOf<Kind> = Kind extends 'test'
  ? CoreAnalysisResult
  : Kind extends 'experiment'
    ? ExperimentResult
    : Kind extends 'describe'
      ? CoreDescriptionResult
      : CoreSimulationResult

interface Named {
  readonly name: string
  /** The user did not choose the name, which then quotes the analysis's settings. */
  readonly hasAutomaticName?: boolean
}

/** A request with its result as the core gives it, and the user's name for it. */
export type CoreItem = {
  [Kind in Request['kind']]: Extract<Request, { kind: Kind }> & Named & { readonly result: ResultOf<Kind> }
}[Request['kind']]

/** The same with its messages worded. */
export type ReportItem = {
  [Kind in Request['kind']]: Extract<Request, { kind: Kind }> & Named & { readonly result: Worded<ResultOf<Kind>> }
}[Request['kind']]

export type AnalysisItem = Extract<ReportItem, { kind: 'test' }>
export type DescriptionItem = Extract<ReportItem, { kind: 'describe' }>

/** A table ready for any format. All strings are plain text: each writer escapes them. */
export interface ReportTable {
  readonly title: string
  /** A later part of a table that was split, which keeps the number of the first. */
  readonly continues?: boolean
  readonly header: string[][]
  /** Groups of rows, ruled off from each other. Every row is as long as the header rows. */
  readonly sections: Cell[][][]
  readonly align: ('left' | 'right' | 'center')[]
  readonly notes: string[]
  /**
   * The same figures for a spreadsheet: a header row, then one unrounded number a cell and no row left out.
   * It is empty where the sheet of the item's first table holds them.
   */
  readonly sheet: () => SheetRow[]
}

export type SheetRow = (string | number | undefined)[]

export interface Cell {
  readonly text: string
  /** The text is made of formatted numbers and holds nothing that the user wrote, so writers may typeset it. */
  readonly figure?: boolean
  /** Significance stars, set after the text. */
  readonly stars?: string
  /** The cell belongs to the row above, as a p-value does to its coefficient. */
  readonly indent?: boolean
  /** The cell is a sentence that runs to the end of its row. The cells after it are empty. */
  readonly spans?: boolean
}

export interface PlotPoint {
  readonly x: number
  readonly y: number
  /** Ends of an error bar, a band or an interval. */
  readonly low?: number
  readonly high?: number
  /** A short figure, printed at the foot of the plot under the point. */
  readonly note?: string
  /** Shown on hover. */
  readonly label?: string
}

export interface PlotSeries {
  readonly label: string
  /**
   * `line` shades from `low` to `high` where given and `points` draws vertical error bars; `band` is the shading alone.
   * `intervals` run horizontally from `low` to `high`, with a marker at `x` and an arrow where they pass the axis range.
   * `tiles` fill the unit square around each point. `bars` rise from the axis, are as wide as the closest two bars of
   * the plot allow, and never share a position, so they are neither grouped nor stacked.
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
  /** The values are shares, shown as percentages. */
  readonly percent?: boolean
  /** Ticks fall on whole numbers only. */
  readonly whole?: boolean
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

export type Fact = readonly [name: string, value: string]

/** What the full report says about one item. */
export interface ReportSection {
  readonly heading: string
  readonly verdict?: Verdict & { readonly estimate: string; readonly inWords?: string; readonly advice: string }
  readonly warnings: readonly string[]
  /** The model and the sample. */
  readonly facts: readonly Fact[]
  readonly tables: readonly ReportTable[]
  readonly plots: readonly Disclosed<Plot>[]
  /** What a simulation shows, in sentences. */
  readonly conclusion: readonly string[]
  /** A paragraph to paste into a paper. */
  readonly methods: string
  /** The version, the seed and the data. */
  readonly provenance: readonly Fact[]
  readonly commandLines: readonly string[]
}

export interface ReportDocument {
  readonly title: string
  readonly preface: string
  /** Tables that compare the items. */
  readonly tables: readonly ReportTable[]
  readonly sections: readonly ReportSection[]
  readonly references: readonly string[]
}
