import type { ExperimentPanel, ExperimentPoint, ExperimentResult } from '../../contract/result.ts'
import { authorYear, distinct, thin } from '../describe.ts'
import { countOf, formatFixed, formatShort } from '../format.ts'
import type { Cell, ReportTable } from '../model.ts'
import type { ReportSpec } from '../spec.ts'
import { BLANK, figure, namesThen, sheetOf, type SheetRecord } from './cells.ts'

const MAX_PRINTED_ROWS = 50

/** A table for each panel, with the paper's figure beside ours wherever it prints one. */
export function experimentTables(result: ExperimentResult, spec: ReportSpec): ReportTable[] {
  return result.panels.map((panel, i) => {
    const table = panelTable(result, panel, spec)
    return i === result.panels.length - 1 ? { ...table, notes: [...table.notes, ...result.notes] } : table
  })
}

function panelTable(result: ExperimentResult, panel: ExperimentPanel, spec: ReportSpec): ReportTable {
  const points = panel.series.flatMap((series) => series.points)
  const printedAt = points.filter(({ printed }) => printed !== undefined).map(({ x }) => x)
  const ascending = (values: number[]) => distinct(values).sort((a, b) => a - b)
  const all = ascending(points.map(({ x }) => x))
  const shown = ascending([...thin(all, MAX_PRINTED_ROWS), ...printedAt])
  const decimals = sharedDecimals(result, spec.digits ?? 3)
  const largestError = points.reduce((largest, { se = 0 }) => Math.max(largest, se), 0)
  return {
    title: `${panel.title || result.title} (${result.exhibit} of ${authorYear(result.paper)})`,
    header: [[panel.xLabel, ...panel.series.map(({ label }) => label)]],
    sections: [
      shown.map((x) => [
        figure(formatShort(x, 4)),
        ...panel.series.map((series) =>
          pointCell(
            series.points.find((point) => point.x === x),
            decimals,
          ),
        ),
      ]),
    ],
    align: namesThen(panel.series.length, 'right'),
    notes: [
      `${panel.yLabel}, from ${countOf(result.reps, 'replication')}.`,
      ...(largestError > 0 ? [`Monte Carlo standard errors are at most ${formatShort(largestError, 2)}.`] : []),
      ...(printedAt.length > 0 ? ["The paper's figures are in square brackets."] : []),
      ...(shown.length < all.length ? [`${shown.length} of ${all.length} rows are shown.`] : []),
    ],
    sheet: () => (panel === result.panels[0] ? sheetOf(result.panels.flatMap(panelRecords)) : []),
  }
}

function panelRecords({ title, xLabel, series }: ExperimentPanel): SheetRecord[] {
  return series.flatMap(({ label, points }) =>
    points.map(({ x, y, se, printed }) => ({ panel: title, series: label, x_name: xLabel, x, ours: y, se, printed })),
  )
}

/** Printed figures keep all their digits, and ours get as many. */
function sharedDecimals({ panels }: ExperimentResult, least: number): number {
  const printed = panels.flatMap(({ series }) =>
    series.flatMap(({ points }) => points.flatMap(({ printed }) => printed ?? [])),
  )
  return Math.max(least, ...printed.map((value) => formatShort(value).split('.').at(1)?.length ?? 0))
}

function pointCell(point: ExperimentPoint | undefined, decimals: number): Cell {
  if (!point) return BLANK
  const { y, printed } = point
  return figure(formatFixed(y, decimals) + (printed === undefined ? '' : ` [${formatFixed(printed, decimals)}]`))
}
