// Every writer must put each figure, star and note in its place, however the table is split.
import { strFromU8, unzipSync } from 'fflate'
import { describe, expect, it } from 'vitest'
import { figure, words } from '../../../src-core/report/tables/cells.ts'
import { toClipboard } from '../../../src-core/report/writers/clipboard.ts'
import { csvLine, toCsv } from '../../../src-core/report/writers/csv.ts'
import { toDocx } from '../../../src-core/report/writers/docx.ts'
import { drawsToCsv } from '../../../src-core/report/writers/draws.ts'
import { defuseFormula, escapeMarkup } from '../../../src-core/report/writers/escape.ts'
import { escapeLatex, latexFigure } from '../../../src-core/report/writers/latex-text.ts'
import { toLatex } from '../../../src-core/report/writers/latex.ts'
import { NO_WRAPPING, splitColumns, splitRows } from '../../../src-core/report/writers/layout.ts'
import { toText } from '../../../src-core/report/writers/text.ts'
import { wrap } from '../../../src-core/report/writers/width.ts'
import { gridTable, namesTable } from './tables.ts'

const indented = (text) => ({ text, indent: true })
const BLANK = words('')
const TABLE = {
  ...gridTable(0, 2),
  title: 'Wages',
  header: [['', 'One', 'Two']],
  sections: [
    [
      [words('a_b'), { ...figure('-1.25'), stars: '**' }, figure('10.50')],
      [indented('p'), figure('0.03'), BLANK],
    ],
    [[words('CV3'), { text: 'Not here.', spans: true }, BLANK]],
  ],
  notes: ['5% & more.'],
}

it('text aligns the digits, with the stars outside them', () => {
  const lines = toText([TABLE]).split('\n')
  const endOf = (text) => lines.find((line) => line.includes(text)).indexOf(text) + text.length
  expect([endOf('-1.25'), endOf('0.03'), endOf('10.50')]).toEqual([endOf('One'), endOf('One'), endOf('Two')])
  expect(
    lines.filter((line) => !/^-*$/.test(line)).map((line) => line.replace(/(?<=\S) +/g, ' ').replace(/^ {3,}/, '')),
  ).toEqual(['Wages', 'One Two', 'a_b -1.25** 10.50', '  p 0.03', 'CV3 Not here.', '5% & more.'])
  expect(lines[1].length).toBeGreaterThanOrEqual(endOf('10.50'))
})

describe('LaTeX', () => {
  const rowsOf = (latex) =>
    latex.split('\n').flatMap((line) => (line.endsWith('\\\\') ? [line.slice(0, -2).trim()] : []))

  it('has every row, with its stars and notes', () => {
    const latex = toLatex([TABLE])
    expect(rowsOf(latex)).toEqual([
      '& One & Two',
      'a\\_b & $-1.25$\\rlap{$^{**}$} & $10.50$',
      '\\quad p & $0.03$ &',
      expect.stringMatching(/^CV3 & \\multicolumn\{2\}.*Not here\./),
    ])
    for (const part of ['\\caption{Wages}', '5\\% \\& more.', '\\toprule', '\\midrule', '\\bottomrule'])
      expect(latex).toContain(part)
  })

  it('wraps a long name, and escapes each of its lines', () => {
    const [, row] = rowsOf(toLatex([namesTable(['share of pupils on 100% free meals in the year_before'])]))
    expect(row).toMatch(/^\\begin\{tabular\}.*100\\% free meals\\\\in the year\\_before\\end\{tabular\} & \$-0\.333\$/)
  })

  it('gives the parts of a long table one number', () => {
    const parts = toLatex([gridTable(40, 1)])
      .split('\\begin{table}')
      .slice(1)
    expect(parts.map((part) => part.includes('\\addtocounter{table}{-1}'))).toEqual([false, true])
  })

  it.each([
    ['< 0.001', '${<}\\,0.001$'],
    ['1.5e+12', '$1.5\\times10^{12}$'],
    ['5.0% ± 0.4', '$5.0\\% \\pm 0.4$'],
    ['0.02 to 0.05', '$0.02\\mbox{ to }0.05$'],
    ['', ''],
  ])('sets the figure "%s"', (text, latex) => expect(latexFigure(text)).toBe(latex))

  it('escapes every character that it would act on', () => {
    expect(escapeLatex('#$%&_{}')).toBe('\\#\\$\\%\\&\\_\\{\\}')
    expect(escapeLatex('\\~^[*')).toBe('\\textbackslash{}\\textasciitilde{}\\textasciicircum{}{[}{*}')
  })
})

it('Word has every figure, star and note, in order', async () => {
  const body = strFromU8(unzipSync(await toDocx([TABLE], 'Report'))['word/document.xml'])
  expect(body.replace(/<[^>]*>/g, '')).toMatch(
    /Wages.*OneTwoa_b−1\.25\*\*10\.50p0\.03\s*CV3Not here\..*5% &amp; more\./,
  )
  expect(body).toContain('<w:gridSpan w:val="2"/>')
})

it('the clipboard has them too, and quotes a quotation mark', () => {
  const { html, text } = toClipboard([TABLE])
  expect(text).toBe("Wages\n\tOne\tTwo\na_b\t'-1.25**\t10.50\np\t0.03\t\nCV3\tNot here.\t\n5% & more.\n")
  expect(html.match(/colspan="\d+"/g)).toEqual(['colspan="2"'])
  expect(html).toContain('5% &amp; more.')
  expect(toClipboard([namesTable(['5" nail'])]).text).toContain('\n"5"" nail"\t')
})

describe('CSV', () => {
  it('keeps spaces at the ends, doubles quotation marks, and leaves what is no number empty', () => {
    expect(csvLine([' a', 'b ', 'c"d', NaN, -Infinity, undefined, 0], false)).toBe('" a","b ","c""d",,,,0\r\n')
  })

  it('is a plain rectangle when only one table has a sheet', () => {
    expect(toCsv([{ ...TABLE, sheet: () => [] }, gridTable(1, 1)])).toBe('\ufeffRow,c0\r\nr0,0.000\r\n')
  })

  it('numbers the draws from one, with their estimates beside them', () => {
    const lines = [...drawsToCsv({ statistic: [0.5, -1], estimate: [2.5, 3] }, true)].join('')
    expect(lines).toBe('\ufeffdraw;statistic;estimate\r\n1;0,5;2,5\r\n2;-1;3\r\n')
  })
})

it('a negative number is no formula, but a sum that starts with one is', () => {
  for (const text of ['-1', '-10.25', '-1.5e-12', '-2e10', 'a=b']) expect(defuseFormula(text)).toBe(text)
  for (const text of ['-1+A1', '=-1', '  +1', '-1e', '＝1']) expect(defuseFormula(text)).toBe(`'${text}`)
})

it('markup is escaped for attributes as well as for text', () => {
  expect(escapeMarkup(`<a b="c" d='e'>&\u202e`)).toBe('&lt;a b=&quot;c&quot; d=&#39;e&#39;&gt;&amp; ')
})

it('lines are filled up to their width', () => {
  expect(wrap('aa bb cc dd e ffffff g', 5)).toEqual(['aa bb', 'cc dd', 'e', 'ffffff', 'g'])
})

describe('splitting', () => {
  const textsOf = ({ sections }) => sections.map((rows) => rows.map((row) => row.map(({ text }) => text).join('|')))

  it('by column keeps the rows with a figure in the part, and the headings above them', () => {
    const sections = [
      [
        [words('x'), BLANK, BLANK],
        [indented('se'), figure('1'), BLANK],
        [indented('p'), BLANK, figure('2')],
        [words('z'), figure('3'), BLANK],
        [indented('se'), figure('4'), BLANK],
      ],
      [[words('N'), BLANK, figure('5')]],
    ]
    expect(splitColumns({ ...TABLE, sections }, 10, NO_WRAPPING).map(textsOf)).toEqual([
      [['x|', 'se|1', 'z|3', 'se|4']],
      [['x|', 'p|2'], ['N|5']],
    ])
  })

  it('by row keeps the sections apart, and gives the notes to the last part', () => {
    const [rows] = gridTable(6, 0).sections
    const table = { ...TABLE, sections: [rows.slice(0, 1), rows.slice(1)] }
    const parts = splitRows(table, 4)
    expect(parts.map(textsOf)).toEqual([[['r0'], ['r1', 'r2']], [['r3', 'r4', 'r5']]])
    expect(parts.map(({ notes }) => notes)).toEqual([[], TABLE.notes])
    expect(splitRows(table, 6)).toEqual([table])
  })
})
