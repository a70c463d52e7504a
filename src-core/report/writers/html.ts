import type { Disclosed } from '../disclosure/disclosed.ts'
import { acceptedFindings } from '../findings.ts'
import { GRADE_NAMES, typeset } from '../format.ts'
import type { Cell, Plot, ReportDocument, ReportSection, ReportTable } from '../model.ts'
import { escapeMarkup } from './escape.ts'
import { REPORT_STYLE } from './html-style.ts'
import { PAGE_WRAPPING, placedCells, splitColumns } from './layout.ts'
import { plotToSvg } from './svg.ts'

/** What fits across a printed page. */
const MAX_CHARACTERS = 124
const PAGE_ROWS = 36

/** The report can load nothing and run nothing, whatever is in it. */
const POLICY = "default-src 'none'; style-src 'unsafe-inline'"

const tag = (name: string, text: string) => `<${name}>${escapeMarkup(text)}</${name}>`
const list = (items: readonly string[], kind = '') =>
  items.length > 0 ? `<ul${kind && ` class="${kind}"`}>${items.map((item) => tag('li', item)).join('')}</ul>` : ''
const facts = (entries: ReportSection['facts']) =>
  entries.length > 0 ? `<dl>${entries.map(([name, value]) => tag('dt', name) + tag('dd', value)).join('')}</dl>` : ''

/** One self-contained file, which also prints well. */
export function toHtml(document: Disclosed<ReportDocument>): string {
  let tableNumber = 0
  let figureNumber = 0
  const tables = (list: readonly ReportTable[]) =>
    list
      .flatMap((table) => splitColumns(table, MAX_CHARACTERS, PAGE_WRAPPING))
      .map((table) => {
        if (!table.continues) tableNumber++
        return tableHtml(table, tableNumber)
      })
  const figure = (plot: Disclosed<Plot>) => {
    figureNumber++
    return figureHtml(plot, figureNumber)
  }
  const sectionHtml = (section: ReportSection) => [
    '<section>',
    tag('h2', section.heading),
    verdictHtml(section),
    list(section.warnings, 'warnings'),
    facts(section.facts),
    ...tables(section.tables),
    ...section.plots.map(figure),
    ...section.conclusion.map((sentence) => `<p class="conclusion">${escapeMarkup(sentence)}</p>`),
    tag('h3', 'Methods'),
    tag('p', section.methods),
    `<div class="together">${tag('h3', 'To reproduce')}${facts(section.provenance)}<pre>${section.commandLines.map(escapeMarkup).join('\n')}</pre></div>`,
    '</section>',
  ]
  const lines = [
    '<!doctype html>',
    '<html lang="en">',
    '<head>',
    '<meta charset="utf-8">',
    `<meta http-equiv="Content-Security-Policy" content="${POLICY}">`,
    '<meta name="viewport" content="width=device-width, initial-scale=1">',
    tag('title', document.title),
    `<style>${REPORT_STYLE}</style>`,
    '</head>',
    '<body><main>',
    `<header>${tag('h1', document.title)}${tag('p', document.preface)}</header>`,
    ...tables(document.tables),
    ...document.sections.flatMap(sectionHtml),
    document.references.length > 0 ? tag('h2', 'References') + list(document.references, 'references') : '',
    '</main></body>',
    '</html>',
  ]
  return `${lines.filter(Boolean).join('\n')}\n`
}

function verdictHtml({ verdict }: ReportSection): string {
  if (!verdict) return ''
  const { estimate, inWords, grade, advice, reasons, assumes, findings = [] } = verdict
  return [
    `<div class="verdict ${escapeMarkup(grade)}">`,
    list(
      findings.map(({ message }) => message),
      'findings',
    ),
    `<p class="estimate">${escapeMarkup(estimate)}</p>`,
    inWords ? tag('p', inWords) : '',
    `<p>${tag('strong', `${GRADE_NAMES[grade]}.`)} ${escapeMarkup(advice)}</p>`,
    list(reasons),
    `<p class="notes">${escapeMarkup(assumes)}</p>`,
    ...acceptedFindings(verdict).map((sentence) => tag('p', sentence)),
    '</div>',
  ].join('')
}

function tableHtml(table: ReportTable, number: number): string {
  const headerRow = (row: readonly string[]) =>
    row.map((text, column) =>
      text ? `<th scope="col" class="${table.align[column]}">${escapeMarkup(text)}</th>` : '<td></td>',
    )
  const bodyRow = (row: readonly Cell[]) =>
    placedCells(row).map(({ cell, column, span }) => {
      const text =
        escapeMarkup(cell.figure ? typeset(cell.text) : cell.text) + (cell.stars ? tag('sup', cell.stars) : '')
      if (cell.spans) return `<td class="left reason" colspan="${span}">${text}</td>`
      const kinds = [
        table.align[column],
        (cell.figure || (column === 0 && cell.text.length <= PAGE_WRAPPING.names)) && 'whole',
        cell.indent && 'indent',
      ]
        .filter(Boolean)
        .join(' ')
      return column === 0 && text
        ? `<th scope="row" class="${kinds}">${text}</th>`
        : `<td class="${kinds}">${text}</td>`
    })
  const rows = (cells: readonly string[][]) => cells.map((row) => `<tr>${row.join('')}</tr>`).join('\n')
  return [
    `<div class="exhibit${table.sections.flat().length <= PAGE_ROWS ? ' together' : ''}"><table>`,
    `<caption>${tag('strong', `Table ${number}.`)} ${escapeMarkup(table.title)}</caption>`,
    `<thead>${rows(table.header.map(headerRow))}</thead>`,
    ...table.sections.map((section) => `<tbody>${rows(section.map(bodyRow))}</tbody>`),
    '</table>',
    table.notes.length > 0 ? `<p class="notes"><em>Notes:</em> ${escapeMarkup(table.notes.join(' '))}</p>` : '',
    '</div>',
  ].join('\n')
}

function figureHtml(plot: Disclosed<Plot>, number: number): string {
  const caption = `${tag('strong', `Figure ${number}.`)} ${escapeMarkup(plot.title)}`
  return `<figure class="exhibit together"><figcaption>${caption}</figcaption>${plotToSvg(plot, false)}<p class="notes">${escapeMarkup(plot.caption)}</p></figure>`
}
