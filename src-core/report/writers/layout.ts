import type { Cell, ReportTable } from '../model.ts'
import { displayWidth } from './width.ts'

/** Characters between columns, and before an indented name. */
export const GAP = 2

/** A row's cells with the columns that each covers; those under a spanning cell are left out. */
export function placedCells(row: readonly Cell[]): { cell: Cell; column: number; span: number }[] {
  const spanning = row.findIndex(({ spans }) => spans)
  const shown = spanning < 0 ? row : row.slice(0, spanning + 1)
  return shown.map((cell, column) => ({ cell, column, span: cell.spans ? row.length - column : 1 }))
}

export interface Wrapping {
  /** Words in the first column wrap beyond this many characters. */
  readonly names: number
  /** And so do headers and words in other columns beyond this many, unless the figures are wider. */
  readonly words: number
}

export const NO_WRAPPING: Wrapping = { names: Infinity, words: Infinity }
export const PAGE_WRAPPING: Wrapping = { names: 34, words: 12 }

/** The characters that each column needs. */
export function columnWidths({ header, sections, align }: ReportTable, wrapping: Wrapping): number[] {
  const rows = [...header.map((row) => row.map((text): Cell => ({ text }))), ...sections.flat()]
  return align.map((_, column) =>
    rows.reduce((widest, row) => {
      const { text, figure, stars = '', indent, spans } = row[column]
      if (spans) return widest
      const whole = displayWidth(text + stars) + (indent ? GAP : 0)
      const longestWord = Math.max(...text.split(' ').map(displayWidth))
      const limit = figure ? Infinity : Math.max(column === 0 ? wrapping.names : wrapping.words, longestWord)
      return Math.max(widest, Math.min(whole, limit))
    }, 1),
  )
}

/** The most stars that any figure in each column has. */
export function starCounts({ sections, align }: ReportTable): number[] {
  return align.map((_, column) =>
    sections.flat().reduce((most, row) => Math.max(most, row[column].stars?.length ?? 0), 0),
  )
}

export function totalWidth(widths: readonly number[]): number {
  return widths.reduce((total, width) => total + width + GAP, -GAP)
}

/** A table wider than `limit` characters, as several that each repeat its first column. Notes go with the last. */
export function splitColumns(table: ReportTable, limit: number, wrapping: Wrapping): ReportTable[] {
  const widths = columnWidths(table, wrapping)
  const hasSentences = table.sections.some((rows) => rows.some((row) => row.some(({ spans }) => spans)))
  if (hasSentences || totalWidth(widths) <= limit) return [table]

  const pack = (room: number) => {
    const groups = [[0]]
    for (let column = 1; column < widths.length; column++) {
      const group = groups[groups.length - 1]
      if (group.length === 1 || totalWidth([...group, column].map((i) => widths[i])) <= room) group.push(column)
      else groups.push([0, column])
    }
    return groups
  }
  // The narrowest parts that are no more in number, so that the last is not left with one column.
  const parts = pack(limit).length
  let room = limit
  while (room > 0 && pack(room - 1).length === parts) room--

  return pack(room).map((columns, part) => {
    const pick = <Item>(row: readonly Item[]) => columns.map((column) => row[column])
    return {
      ...table,
      ...headingOf(table, part),
      header: table.header.map(pick),
      sections: table.sections.map((rows) => withoutBlankRows(rows.map(pick))).filter(({ length }) => length > 0),
      align: pick(table.align),
      notes: part === parts - 1 ? table.notes : [],
    }
  })
}

/** Drops the rows whose figures all went to other parts, but not the heading of an indented row that stays. */
function withoutBlankRows(rows: readonly Cell[][]): Cell[][] {
  const isFilled = (row: readonly Cell[]) => row.slice(1).some(({ text }) => text !== '')
  const headsFilledRow = (index: number) => {
    for (let next = index + 1; rows.at(next)?.[0].indent; next++) if (isFilled(rows[next])) return true
    return false
  }
  return rows.filter((row, index) => isFilled(row) || (!row[0].indent && headsFilledRow(index)))
}

/** A table of more than `limit` rows, as several that each repeat its header. Notes go with the last. */
export function splitRows(table: ReportTable, limit: number): ReportTable[] {
  const rows = table.sections.flatMap((section, index) => section.map((cells) => ({ cells, index })))
  const parts = Math.ceil(rows.length / limit)
  if (parts <= 1) return [table]
  // A coefficient stays with the indented rows beneath it.
  const breakAt = (part: number) => {
    let row = Math.round((part * rows.length) / parts)
    while (row > 0 && rows.at(row)?.cells[0].indent) row--
    return row
  }
  return Array.from({ length: parts }, (_, part) => {
    const own = rows.slice(breakAt(part), breakAt(part + 1))
    return {
      ...table,
      ...headingOf(table, part),
      sections: table.sections
        .map((_, section) => own.filter(({ index }) => index === section).map(({ cells }) => cells))
        .filter(({ length }) => length > 0),
      notes: part === parts - 1 ? table.notes : [],
    }
  })
}

function headingOf({ title, continues }: ReportTable, part: number): Pick<ReportTable, 'title' | 'continues'> {
  return part === 0 || continues ? { title, continues } : { title: `${title} (continued)`, continues: true }
}
