import { spawnSync } from 'node:child_process'
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { describe, expect, it, onTestFinished } from 'vitest'
import { disclose } from '../../../src-core/report/disclosure/disclose.ts'
import { reportSpecSchema, TABLE_KINDS } from '../../../src-core/report/spec.ts'
import { reportTables } from '../../../src-core/report/tables/index.ts'
import { escapeLatex, latexFigure } from '../../../src-core/report/writers/latex-text.ts'
import { toLatex } from '../../../src-core/report/writers/latex.ts'
import { analysed, awkwardAnalysis } from './fixtures.ts'
import { gridTable, HOSTILE, namesTable } from './tables.ts'

const NAMES = [
  HOSTILE,
  'Größe',
  '[bracket]',
  '*star',
  '\\input{/nowhere} $x^2$ ~ | ^^5c',
  '}{ \\end{tabular} \\fi \\else',
  'a--b ?` "quoted" 5"',
  'Łódź Çağrı São Ísafjörður Việt ąę',
  'Δlog(β) ≥ 5 €',
  'Москва',
  '学校 مدرسة 🙂',
  'line\nbreak\u0000',
]

it('escapes what LaTeX would act on, and spells accents in ASCII', () => {
  expect(escapeLatex(HOSTILE)).toBe('=cap\\_\\% \\& \\textless{}b\\textgreater{}\\#1')
  expect(escapeLatex('Gro\u0308ße')).toBe('Gr\\"{o}\\ss{}e')
  expect(escapeLatex('cluster "A" --x')).toBe("cluster ``A'' -{}-x")
  expect(escapeLatex('Москва')).toContain('\\else Moskva\\fi')
  expect(toLatex([namesTable(NAMES)])).toMatch(/^[\n -~]*$/)
})

it('sets figures as mathematics', () => {
  expect(latexFigure('(-∞, -1.5e-12] ∪ [2.0, ∞)')).toBe('$(-\\infty, -1.5\\times10^{-12}] \\cup\\ [2.0, \\infty)$')
  expect(latexFigure('42,161')).toBe('$42{,}161$')
})

// Users need no TeX to run the tests. CI installs it and sets this variable, so that these are never skipped there.
const hasTex = spawnSync('pdflatex', ['--version']).status === 0

describe.runIf(hasTex || process.env.WILDLY_REQUIRE_TEX)('pdflatex', () => {
  function compile(files) {
    const folder = mkdtempSync(join(tmpdir(), 'wildly-latex-'))
    onTestFinished(() => rmSync(folder, { recursive: true }))
    for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text)
    const run = spawnSync('pdflatex', ['-interaction=nonstopmode', '-halt-on-error', 'main.tex'], {
      cwd: folder,
      encoding: 'utf8',
    })
    expect(run.status, run.stdout ?? 'pdflatex is not installed').toBe(0)
    return readFileSync(join(folder, 'main.log'), 'latin1')
  }

  it('compiles every kind of table as it is, within the page', () => {
    const spec = reportSpecSchema.parse({ tables: TABLE_KINDS, stars: true, title: HOSTILE })
    const items = [awkwardAnalysis(), analysed({ aggregate: true }), analysed({ param: ['law', 'x'], testing: 'each' })]
    const log = compile({ 'main.tex': toLatex([...reportTables(disclose(items, spec)), gridTable(400, 30)]) })
    expect(log).not.toMatch(/Overfull|Float too large|Missing character/)
  })

  it('compiles hostile names inside a paper that loads only booktabs, and leaves the paper running', () => {
    const paper = String.raw`\documentclass{article}\usepackage{booktabs}\begin{document}\input{tables}\typeout{STILL HERE}\end{document}`
    const table = { ...namesTable(NAMES), title: NAMES.join(' '), notes: NAMES }
    const log = compile({ 'main.tex': paper, 'tables.tex': toLatex([table]) })
    expect(log).toContain('STILL HERE')
    expect(log).not.toContain('Missing character')
  })
})
