import type { Disclosed } from '../disclosure/disclosed.ts'
import type { Cell, ReportTable } from '../model.ts'
import { defuseFormula, escapeMarkup, isPlainNumber, printable } from './escape.ts'
import { placedCells } from './layout.ts'

/** Tables that paste as tables: HTML for Word and Excel, and tab-separated text for everything else. */
export function toClipboard(tables: readonly Disclosed<ReportTable>[]): { html: string; text: string } {
  return { html: `<meta charset="utf-8">${tables.map(tableHtml).join('<br>')}`, text: tables.map(tableText).join('\n') }
}

function rowsOf({ header, sections }: ReportTable): Cell[][][] {
  return [header.map((row) => row.map((text) => ({ text }))), ...sections]
}

/** Styles are inline, as Word drops a style sheet on pasting. */
function tableHtml(table: ReportTable): string {
  const groups = rowsOf(table)
  const rows = groups.flatMap((group, index) =>
    group.map((row, position) => {
      const rules = [
        position === 0 && `border-top:${index === 0 ? 1 : 0.5}pt solid black`,
        index === groups.length - 1 && position === group.length - 1 && 'border-bottom:1pt solid black',
      ]
      const cells = placedCells(row).map(({ cell, column, span }) => {
        const style = [
          `text-align:${cell.spans ? 'left' : table.align[column]}`,
          `padding:1pt 6pt 1pt ${cell.indent ? 18 : 6}pt`,
          ...rules,
          `mso-number-format:'${excelFormat(cell)}'`,
        ]
        const colspan = span > 1 ? ` colspan="${span}"` : ''
        return `<td${colspan} style="${style.filter(Boolean).join(';')}">${pastedText(cell.text + (cell.stars ?? ''))}</td>`
      })
      return `<tr>${cells.join('')}</tr>`
    }),
  )
  const notes =
    table.notes.length > 0 ? `<p style="font-size:9pt">${pastedText(`Notes: ${table.notes.join(' ')}`)}</p>` : ''
  return `<p><b>${pastedText(table.title)}</b></p><table style="border-collapse:collapse">${rows.join('')}</table>${notes}`
}

/** Not every spreadsheet heeds Excel's formats. An invisible word joiner stops a formula and, unlike an apostrophe, does not show in Word. */
function pastedText(text: string): string {
  return (defuseFormula(text) === text ? '' : '&#8288;') + escapeMarkup(text)
}

/** Left to itself Excel would drop trailing zeros, read (0.012) as a negative number and 6/256 as a date. */
function excelFormat({ text, figure, stars }: Cell): string {
  if (!figure || stars || !isPlainNumber(text) || text.includes('e')) return '\\@'
  return text
    .replace(/^-?\d+/, '0')
    .replace(/\d/g, '0')
    .replace('.', '\\.')
}

function tableText(table: ReportTable): string {
  const field = ({ text, stars = '' }: Cell) => {
    const shown = defuseFormula(printable(text + stars))
    return shown.includes('"') ? `"${shown.replaceAll('"', '""')}"` : shown
  }
  const rows = [[{ text: table.title }], ...rowsOf(table).flat(), ...table.notes.map((text) => [{ text }])]
  return rows.map((row) => `${row.map(field).join('\t')}\n`).join('')
}
