import type { Disclosed } from '../disclosure/disclosed.ts'
import type { Cell, ReportTable } from '../model.ts'
import { printable } from './escape.ts'
import { columnWidths, GAP, NO_WRAPPING, placedCells, splitColumns, starCounts, totalWidth } from './layout.ts'
import { displayWidth, wrap } from './width.ts'

/** Fixed, so that the output does not depend on the terminal. */
const PROSE_WIDTH = 100
const TABLE_WIDTH = 130

export function paragraph(text: string, firstIndent = '', indent = ' '.repeat(firstIndent.length)): string {
  return firstIndent + wrap(printable(text), PROSE_WIDTH - indent.length).join(`\n${indent}`)
}

export function toText(tables: readonly Disclosed<ReportTable>[]): string {
  return tables
    .flatMap((table) => splitColumns(table, TABLE_WIDTH, NO_WRAPPING))
    .map(tableText)
    .join('\n')
}

function tableText(table: ReportTable): string {
  const widths = columnWidths(table, NO_WRAPPING)

  const starRoom = starCounts(table)
  const rule = '-'.repeat(totalWidth(widths.map((width, column) => width + starRoom[column])))

  const cellText = ({ text, stars = '', indent }: Cell, column: number) => {
    const shown = (indent ? ' '.repeat(GAP) : '') + printable(text)
    const room = Math.max(0, widths[column] - displayWidth(shown))
    const before = { left: 0, center: room >> 1, right: room }[table.align[column]]
    return ' '.repeat(before) + shown + stars.padEnd(starRoom[column]) + ' '.repeat(room - before + GAP)
  }
  const rowText = (row: readonly Cell[]) =>
    placedCells(row)
      .reduce(
        (line, { cell, column }) =>
          cell.spans ? paragraph(cell.text, line, ' '.repeat(displayWidth(line))) : line + cellText(cell, column),
        '',
      )
      .trimEnd()

  const lines = [
    paragraph(table.title),
    rule,
    ...table.header.map((row) => rowText(row.map((text) => ({ text })))),
    ...table.sections.flatMap((section) => [rule, ...section.map(rowText)]),
    rule,
    ...table.notes.map((note) => paragraph(note, '', '  ')),
  ]
  return `${lines.join('\n')}\n`
}
