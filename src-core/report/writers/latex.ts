import type { Disclosed } from '../disclosure/disclosed.ts'
import type { Cell, ReportTable } from '../model.ts'
import { printable } from './escape.ts'
import { escapeLatex, latexFigure } from './latex-text.ts'
import { columnWidths, PAGE_WRAPPING, placedCells, splitColumns, splitRows, starCounts, totalWidth } from './layout.ts'
import { displayWidth, wrap } from './width.ts'

/** The characters that fit across a page with one-inch margins. A narrower page lends its margins to a wide table. */
const SIZES = [
  { command: '\\small', characters: 82 },
  { command: '\\footnotesize\\setlength{\\tabcolsep}{4pt}', characters: 106 },
  { command: '\\scriptsize\\setlength{\\tabcolsep}{3pt}', characters: 126 },
]
const CHARACTER_EMS = 0.44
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
  \textwidth=6.5in \oddsidemargin=0pt \textheight=9in \topmargin=-37pt
  \def\wildlyend{\end{document}}
  \begin{document}
\fi
`

export function toLatex(tables: readonly Disclosed<ReportTable>[]): string {
  const floats = tables
    .flatMap((table) => splitColumns(table, WIDEST.characters, PAGE_WRAPPING))
    .flatMap((table) => splitRows(table, MAX_ROWS))
    .map((table, i) => (i > 0 && i % FLOATS_IN_WAITING === 0 ? '\\clearpage\n' : '') + tableLatex(table))
  return [OPENING, ...floats, '\\wildlyend\n'].join('\n')
}

function tableLatex(table: ReportTable): string {
  const widths = columnWidths(table, PAGE_WRAPPING)
  const size = SIZES.find(({ characters }) => totalWidth(widths) <= characters) ?? WIDEST
  const rowLatex = (row: readonly Cell[], anchor: 't' | 'b') => {
    const cells = placedCells(row).map(({ cell, column, span }) => {
      if (!cell.spans) return cellLatex(cell, widths[column], `[${anchor}]{@{}${table.align[column][0]}@{}}`)
      const room = CHARACTER_EMS * totalWidth(widths.slice(column))
      return `\\multicolumn{${span}}{l@{}}{\\parbox[t]{${room.toFixed(0)}em}{\\raggedright\\itshape\\strut ${escapeLatex(cell.text)}\\strut}}`
    })
    return `    ${cells.join(' & ')} \\\\`
  }
  // Stars hang outside their figures, so that digits stay aligned, and need room there.
  const columns = starCounts(table)
    .map((stars, i) => table.align[i][0] + (stars > 0 && table.align[i] === 'right' ? '@{\\qquad}' : ''))
    .join('')
  const lines = [
    '\\begin{table}[htbp]',
    '  \\centering',
    ...(table.continues ? ['  \\addtocounter{table}{-1}'] : []),
    `  \\caption{${escapeLatex(table.title)}}`,
    `  \\smallskip\\renewcommand{\\arraystretch}{1.1}${size.command}`,
    // The box tells the notes how wide the table is.
    `  \\sbox0{\\begin{tabular}{@{}${columns}@{}}`,
    '    \\toprule',
    ...table.header.map((row) =>
      rowLatex(
        row.map((text) => ({ text })),
        'b',
      ),
    ),
    ...table.sections.flatMap((rows) => ['    \\midrule', ...rows.map((row) => rowLatex(row, 't'))]),
    '    \\bottomrule',
    '  \\end{tabular}}',
    '  \\centerline{\\usebox0}',
    ...notesLatex(table.notes, size === WIDEST ? '' : '\\footnotesize'),
    '\\end{table}',
  ]
  return `${lines.join('\n')}\n`
}

function notesLatex(notes: readonly string[], size: string): string[] {
  if (notes.length === 0) return []
  const width = String.raw`\ifdim\wd0>.6\linewidth\wd0\else.6\linewidth\fi`
  const opening = `  \\smallskip\\centerline{\\parbox{${width}}{${size}\\emph{Notes:}`
  return [
    opening,
    ...notes.map((note) => `    ${escapeLatex(note.replace(/\* p ≤ /g, '*\u00a0p\u00a0≤\u00a0'))}`),
    '  }}',
  ]
}

/** `stacking` is the position and column of the inner tabular that holds a wrapped cell's lines. */
function cellLatex({ text, figure, stars, indent }: Cell, width: number, stacking: string): string {
  if (figure) return latexFigure(text) + (stars ? `\\rlap{$^{${stars}}$}` : '')
  const lines = displayWidth(text) > width ? wrap(printable(text), width).map(escapeLatex) : [escapeLatex(text)]
  const body = lines.length === 1 ? lines[0] : `\\begin{tabular}${stacking}${lines.join('\\\\')}\\end{tabular}`
  return indent && body ? `\\quad ${body}` : body
}
