import type { Cell, ReportTable } from '../model.ts'
import { displayWidth, printable, wrap } from './escape.ts'
import { escapeLatex, latexFigure } from './latex-text.ts'
import { columnWidths, isContinued, PAGE_WRAPPING, placedCells, splitColumns, splitRows, totalWidth } from './layout.ts'

/** The characters that fit across the narrowest usual page (the article class), by type size. */
const SIZES = [
  { command: '\\small', characters: 80 },
  { command: '\\footnotesize', characters: 90 },
  { command: '\\scriptsize', characters: 104 },
]
const WIDEST = SIZES[SIZES.length - 1]
/** A float cannot break across pages, and longtable would be one more package. */
const MAX_ROWS = 34
/** LaTeX holds only so many floats before it must place them. */
const FLOATS_IN_WAITING = 8

// \@nodocument is \relax only after \begin{document}.
const OPENING = String.raw`% Tables from Wildly. They need only \usepackage{booktabs}.
% \input this file in a paper, or copy a table from it, or compile it as it is.
\expandafter\ifx\csname @nodocument\endcsname\relax
  \def\wildlyend{}
\else
  \documentclass{article}
  \usepackage{booktabs}
  \def\wildlyend{\end{document}}
  \begin{document}
\fi
`

export function toLatex(tables: readonly ReportTable[]): string {
  const floats = tables
    .flatMap((table) => splitColumns(table, WIDEST.characters, PAGE_WRAPPING))
    .flatMap((table) => splitRows(table, MAX_ROWS))
    .map((table, i) => (i > 0 && i % FLOATS_IN_WAITING === 0 ? '\\clearpage\n' : '') + tableLatex(table))
  return [OPENING, ...floats, '\\wildlyend\n'].join('\n')
}

function tableLatex(table: ReportTable): string {
  const widths = columnWidths(table, PAGE_WRAPPING)
  const size = SIZES.find(({ characters }) => totalWidth(widths) <= characters) ?? WIDEST
  const share = Math.min(1, Math.max(0.7, (1.15 * totalWidth(widths)) / size.characters))
  const rowLatex = (row: readonly Cell[], anchor: 't' | 'b') => {
    const cells = placedCells(row).map(({ cell, column, span }) => {
      if (!cell.spans) return cellLatex(cell, widths[column], `[${anchor}]{@{}${table.align[column][0]}@{}}`)
      const room = 0.9 * (totalWidth(widths.slice(column)) / totalWidth(widths))
      return `\\multicolumn{${span}}{l@{}}{\\parbox[t]{${room.toFixed(2)}\\linewidth}{\\raggedright\\itshape\\strut ${escapeLatex(cell.text)}\\strut}}`
    })
    return `    ${cells.join(' & ')} \\\\`
  }
  const columns = table.align.map(([letter]) => letter).join('')
  const lines = [
    '\\begin{table}[htbp]',
    '  \\centering',
    ...(isContinued(table) ? ['  \\addtocounter{table}{-1}'] : []),
    `  \\caption{${escapeLatex(table.title)}}`,
    `  \\smallskip${size.command}\\setlength{\\tabcolsep}{3pt}`,
    `  \\begin{minipage}{${share === 1 ? '' : share.toFixed(2)}\\linewidth}`,
    `  \\begin{tabular*}{\\linewidth}{@{\\extracolsep{\\fill}}${columns}@{}}`,
    '    \\toprule',
    ...table.header.map((row) =>
      rowLatex(
        row.map((text) => ({ text })),
        'b',
      ),
    ),
    ...table.sections.flatMap((rows) => ['    \\midrule', ...rows.map((row) => rowLatex(row, 't'))]),
    '    \\bottomrule',
    '  \\end{tabular*}',
    ...(table.notes.length > 0
      ? [
          `  \\par\\smallskip${size === WIDEST ? '' : '\\footnotesize'}\\emph{Notes:}`,
          ...table.notes.map((note) => `  ${escapeLatex(note)}`),
        ]
      : []),
    '  \\end{minipage}',
    '\\end{table}',
  ]
  return `${lines.join('\n')}\n`
}

/** `stacking` is the position and column of the inner tabular that holds a wrapped cell's lines. */
function cellLatex({ text, figure, stars, indent }: Cell, width: number, stacking: string): string {
  if (figure) return latexFigure(text) + (stars ? `\\rlap{$^{${stars}}$}` : '')
  const lines = displayWidth(text) > width ? wrap(printable(text), width).map(escapeLatex) : [escapeLatex(text)]
  const body = lines.length === 1 ? lines[0] : `\\begin{tabular}${stacking}${lines.join('\\\\')}\\end{tabular}`
  return indent && body ? `\\quad ${body}` : body
}
