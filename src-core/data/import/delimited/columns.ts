import type { Conventions } from '../../cells/conventions.ts'
import { checkShape } from '../../limits.ts'
import { linesLeftOut, notesOn, notesOnAbsent, settleTotals, type Finding } from '../rows/findings.ts'
import type { ColumnsRead, ReadRequest } from '../types.ts'
import { Collector, type Gathering } from './collector.ts'
import { DataRows, type Body } from './rows.ts'
import { FileTotals } from './totals.ts'
import type { TotalsWatch } from './watch.ts'

/** What the start of a text file shows about its table. */
export interface Plan {
  readonly body: Body
  readonly names: readonly string[]
  readonly gatherings: readonly Gathering[]
  readonly conventions: Conventions
  readonly sampleColumns: readonly (readonly string[])[]
  readonly expectedRows: number
}

interface Pass {
  readonly source: DataRows
  readonly collectors: readonly Collector[]
  readonly rows: number
  readonly lastLine: number
}

const PROGRESS_CELLS = 2 ** 20
/** Pages that are never written cost no memory, so room to spare is cheaper than growing. */
const SPARE_ROOM = 1.2

function collect(
  source: DataRows,
  collectors: readonly Collector[],
  expectedRows: number,
  request: ReadRequest,
  watch?: TotalsWatch,
): Pass {
  const { scanner } = source
  const progressRows = Math.ceil(PROGRESS_CELLS / (collectors.length + 1))
  let rows = 0
  let room = 0
  let lastLine = 0
  let nextReport = progressRows
  for (; rows < request.maxRows && source.next(); rows++) {
    if (rows === room) {
      checkShape(rows, 0)
      room = Math.min(
        request.maxRows,
        Math.ceil(SPARE_ROOM * Math.max(rows === 0 ? expectedRows : rows / source.share(), rows + 1)),
      )
      for (const collector of collectors) collector.reserve(room)
    }
    const { bytes, starts, ends } = scanner
    for (let i = 0; i < collectors.length; i++) {
      const collector = collectors[i]
      collector.add(rows, bytes, starts[collector.cell], ends[collector.cell])
    }
    watch?.see(source)
    lastLine = scanner.line
    if (rows === nextReport) {
      checkShape(rows, 0)
      request.onProgress?.(source.share())
      nextReport += progressRows
    }
  }
  return { source, collectors, rows, lastLine }
}

/** Reads columns in one pass, and again only if that showed rows to be no data or numbers to be text. */
export class ColumnReader {
  private readonly plan: Plan
  private readonly headings: readonly Finding[]
  /** Of the whole file, once it has been read to its end. */
  private findings: readonly Finding[] | undefined

  constructor(plan: Plan, headings: readonly Finding[]) {
    this.plan = plan
    this.headings = headings
  }

  read(request: ReadRequest): ColumnsRead {
    const { body, conventions } = this.plan
    const known = request.maxRows === Infinity ? this.findings : undefined
    const { findings, pass } = known ? { findings: known, pass: undefined } : this.survey(request)
    if (request.maxRows === Infinity) this.findings = findings
    const { source, collectors, rows } = pass ?? this.gather(request, findings)
    const final = collectors.map((one) => (one.spoiled ? new Collector(one.name, one.cell, conventions, 'texts') : one))
    const again = final.filter((collector, i) => collector !== collectors[i])
    if (again.length > 0) collect(new DataRows(body, linesLeftOut(findings)), again, rows, request)
    const results = final.map((collector) => collector.finish(rows, body.decoder))
    const ofColumns = results.flatMap((result) => result.notes)
    const absent = rows < request.maxRows ? notesOnAbsent(findings, body.options, 'line') : []
    return {
      rows,
      columns: results.map(({ column }) => column),
      notes: [...notesOn(findings, 'line'), ...absent, ...source.notes(), ...body.decoder.notes(), ...ofColumns],
    }
  }

  private gather(request: ReadRequest, findings: readonly Finding[], watch?: TotalsWatch): Pass {
    const { body, names, gatherings, conventions, expectedRows } = this.plan
    const collectors = request.columns.map((i) => new Collector(names[i], body.cells[i], conventions, gatherings[i]))
    return collect(new DataRows(body, linesLeftOut(findings)), collectors, expectedRows, request, watch)
  }

  /** Finds the rows that are no data. The `pass` that did so is given if it took in none of them. */
  private survey(request: ReadRequest): { findings: Finding[]; pass?: Pass } {
    const { body, sampleColumns, conventions } = this.plan
    const fileTotals = new FileTotals(body, sampleColumns, conventions)
    const pass = this.gather(request, this.headings, fileTotals.watch)
    const others = [...this.headings, ...pass.source.findings.values()]
    const found = fileTotals.find(new DataRows(body, linesLeftOut(others)), pass.rows, request.onProgress)
    const totals = settleTotals(found, body.options, pass.lastLine)
    const isClean = !pass.source.overran && linesLeftOut(totals).size === 0
    return { findings: [...others, ...totals], pass: isClean ? pass : undefined }
  }
}
