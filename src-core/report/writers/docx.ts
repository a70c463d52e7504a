import {
  AlignmentType,
  BorderStyle,
  Document,
  Packer,
  Paragraph,
  Table,
  TableBorders,
  TableCell,
  TableLayoutType,
  TableRow,
  TextRun,
  VerticalAlignTable,
  WidthType,
} from 'docx'
import type { Disclosed } from '../disclosure/disclosed.ts'
import { typeset } from '../format.ts'
import type { Cell, ReportTable } from '../model.ts'
import { printable } from './escape.ts'
import { columnWidths, GAP, PAGE_WRAPPING, placedCells, splitColumns, starCounts } from './layout.ts'

// Word measures lengths in twentieths of a point, type in half points and rules in eighths.
const TEXT_WIDTH = 9000
const CHARACTER_WIDTH = 125
const TABLE_TYPE = 20
const SMALL_TYPE = 17
const MAX_CHARACTERS = 120
const SMALL_TYPE_FROM = 88
/** A table with no more rows is kept on one page. */
const PAGE_ROWS = 36
const HEAVY_RULE = { style: BorderStyle.SINGLE, size: 8, color: '000000' }
const LIGHT_RULE = { ...HEAVY_RULE, size: 4 }
const ALIGNMENTS = { left: AlignmentType.LEFT, right: AlignmentType.RIGHT, center: AlignmentType.CENTER }

/** Real Word tables that can be edited, ruled as booktabs rules them. */
export async function toDocx(tables: readonly Disclosed<ReportTable>[], title: string): Promise<Uint8Array> {
  let number = 0
  const children = tables
    .flatMap((table) => splitColumns(table, MAX_CHARACTERS, PAGE_WRAPPING))
    .flatMap((table) => {
      if (!table.continues) number++
      return [captionOf(table, number), gridOf(table), notesOf(table)]
    })
  const document = new Document({
    title: printable(title),
    creator: 'Wildly',
    lastModifiedBy: 'Wildly',
    styles: { default: { document: { run: { font: 'Times New Roman', size: 22 } } } },
    sections: [{ children }],
  })
  return new Uint8Array(await Packer.toArrayBuffer(document))
}

function captionOf({ title }: ReportTable, number: number): Paragraph {
  return new Paragraph({
    keepNext: true,
    spacing: { before: 240, after: 100 },
    children: [new TextRun({ text: `Table ${number}. `, bold: true }), new TextRun(printable(title))],
  })
}

function notesOf({ notes }: ReportTable): Paragraph {
  const runs = [
    new TextRun({ text: 'Notes: ', italics: true, size: SMALL_TYPE }),
    new TextRun({ text: printable(notes.join(' ')), size: SMALL_TYPE }),
  ]
  return new Paragraph({ keepLines: true, spacing: { before: 80, after: 240 }, children: notes.length > 0 ? runs : [] })
}

function gridOf(table: ReportTable): Table {
  const characters = columnWidths(table, PAGE_WRAPPING).map((width) => width + GAP)
  const total = characters.reduce((sum, width) => sum + width)
  const widths = characters.map((width) => Math.round(width * Math.min(CHARACTER_WIDTH, TEXT_WIDTH / total)))
  const size = total < SMALL_TYPE_FROM ? TABLE_TYPE : SMALL_TYPE
  const groups = [table.header.map((row) => row.map((text): Cell => ({ text }))), ...table.sections]
  const starRoom = starCounts(table)
  const fitsPage = groups.flat().length <= PAGE_ROWS

  const rows = groups.flatMap((group, index) =>
    group.map((row, position) => {
      const isHeader = index === 0
      const isLast = index === groups.length - 1 && position === group.length - 1
      const borders = {
        top: position === 0 ? (isHeader ? HEAVY_RULE : LIGHT_RULE) : undefined,
        bottom: isLast ? HEAVY_RULE : undefined,
      }
      const children = placedCells(row).map(({ cell, column, span }) => {
        const paragraph = new Paragraph({
          alignment: ALIGNMENTS[cell.spans ? 'left' : table.align[column]],
          indent: cell.indent ? { left: 200 } : undefined,
          keepNext: fitsPage || isHeader || isLast || position < 2,
          run: { size },
          children: [
            new TextRun({ text: cellText(cell, table.align[column], starRoom[column]), size, italics: cell.spans }),
          ],
        })
        return new TableCell({
          children: [paragraph],
          columnSpan: span,
          borders,
          verticalAlign: isHeader ? VerticalAlignTable.BOTTOM : VerticalAlignTable.TOP,
          width: { type: WidthType.DXA, size: widths.slice(column, column + span).reduce((sum, width) => sum + width) },
        })
      })
      return new TableRow({ children, tableHeader: isHeader, cantSplit: true })
    }),
  )
  return new Table({
    rows,
    columnWidths: widths,
    width: { type: WidthType.DXA, size: widths.reduce((sum, width) => sum + width) },
    layout: TableLayoutType.FIXED,
    borders: TableBorders.NONE,
    margins: { top: 20, bottom: 20, left: 50, right: 50 },
  })
}

/** Blanks as wide as the stars keep the digits of a column aligned. */
function cellText({ text, figure, stars = '' }: Cell, align: ReportTable['align'][number], starRoom: number): string {
  if (!figure) return printable(text)
  const blanks = (count: number) => '\u00a0'.repeat(2 * count)
  return align === 'right'
    ? typeset(text) + stars + blanks(starRoom - stars.length)
    : blanks(stars.length) + typeset(text) + stars
}
