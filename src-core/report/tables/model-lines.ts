import type { AnalysisResult, Inference, Outcome } from '../../contract/result.ts'
import type { AnalysisSpec } from '../../spec/specs.ts'
import type { Cell, SheetRow } from '../model.ts'
import { BLANK, words } from './cells.ts'

/** One column of a table of models. */
export interface Model {
  /** Its heading; empty where it has none. */
  readonly name: string
  /** Its heading in a spreadsheet, where that differs. */
  readonly sheetName?: string
  readonly result: AnalysisResult
  readonly spec: AnalysisSpec
  /** Its heading says which rows it has. */
  readonly isSubgroup?: boolean
  /** Where it is one of several outcomes: its adjusted p-values, the draws behind them and the number of outcomes. */
  readonly adjusted?: Outcome['adjusted'] & { readonly draws?: number; readonly outcomes: number }
  /** The conditions that every row of the project meets. */
  readonly filters?: readonly string[]
}

/** One row as it is printed, and the rows that it becomes in a spreadsheet. */
export interface Line {
  readonly cells: Cell[]
  readonly sheet: SheetRow[]
  /** What is too long for the row, and goes under the table. */
  readonly notes?: string[]
}

/** Stands in a table for a long text, which a note then gives: "A", "B", ... */
export function letterOf(place: number): string {
  return place < 26 ? String.fromCharCode(65 + place) : String(place + 1)
}

/** A row with one value for each model, unless none has a value. */
export function lineOf<Value extends string | number>(
  label: string,
  values: readonly (Value | undefined)[],
  cellOf: (value: Value) => Cell,
): Line[] {
  if (values.every((value) => value === undefined)) return []
  const cells = values.map((value) => (value === undefined ? BLANK : cellOf(value)))
  return [{ cells: [words(label), ...cells], sheet: [[undefined, label, ...values]] }]
}

export function yesNoLine(label: string, present: readonly boolean[]): Line[] {
  return lineOf<string>(
    label,
    present.map((has) => (has ? 'Yes' : 'No')),
    words,
  )
}

export function inferencesOf(result: AnalysisResult): Inference[] {
  return [...(result.each ?? []), result]
}
