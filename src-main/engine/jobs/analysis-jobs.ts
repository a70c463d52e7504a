import type { AnalysisSpec } from '../../../src-core/spec/specs.ts'
import type { DescriptionSpec } from '../../../src-core/spec/description.ts'
import { describeData } from '../../../src-core/analysis/description.ts'
import type { AnalysisOptions } from '../../../src-core/analysis/analyse.ts'
import { bootstrapDraws } from '../../../src-core/analysis/draws.ts'
import { createFitCache } from '../../../src-core/analysis/fit.ts'
import type { CoreAnalysisResult } from '../../../src-core/contract/results/analysis.ts'
import { discloseDraws } from '../../../src-core/report/disclosure/draws.ts'
import type { ReportSpec } from '../../../src-core/report/spec.ts'
import { drawsToCsv } from '../../../src-core/report/writers/draws.ts'
import { analyseAndVerify } from '../../../src-core/simulation/verification.ts'
import { onAllThreads } from '../threads/helpers.ts'
import type { DataReference, JobContext } from './context.ts'
import { rehearse } from './rehearsal.ts'
import { tableFor } from './tables.ts'

const cache = createFitCache()

/** Smaller data are done before their loops could be compiled. */
const FEWEST_ROWS_TO_REHEARSE = 200_000
const REHEARSALS = 4
let rehearsalsLeft = REHEARSALS

/** Loads the code of an analysis before the user asks for one. Returns whether another call would do more. */
export function warmUp(_context: JobContext, rows: number): boolean {
  if (rows < FEWEST_ROWS_TO_REHEARSE || rehearsalsLeft === 0) return false
  rehearse(rehearsalsLeft)
  rehearsalsLeft--
  return true
}

/** `earlier` is the result that a verification starts from. */
export function test(context: JobContext, data: DataReference, spec: AnalysisSpec, earlier?: CoreAnalysisResult) {
  rehearsalsLeft = 0
  let soFar: object | undefined
  const onTests: AnalysisOptions['onTests'] = ({ outcome, param, estimate, tests, verdict }, waiting) => {
    soFar = { param, estimate, tests, verdict, waiting, outcome, level: spec.level }
  }
  const options: AnalysisOptions = {
    cache,
    earlier,
    onTests: earlier ? undefined : onTests,
    onProgress: (progress) => context.progress({ ...progress, ...(soFar && { soFar }) }),
  }
  return onAllThreads(() => analyseAndVerify(tableFor(data, context), spec, options))
}

export function describe(context: JobContext, data: DataReference, spec: DescriptionSpec) {
  return describeData(tableFor(data, context), spec, (progress) => context.progress(progress))
}

export function draws(
  context: JobContext,
  data: DataReference,
  spec: AnalysisSpec,
  method: string,
  result: Pick<CoreAnalysisResult, 'exposure'>,
  report: ReportSpec,
): Uint8Array {
  const shown = discloseDraws(bootstrapDraws(tableFor(data, context), spec, method), method, result, report)
  const csv = drawsToCsv(shown, report.decimalComma)
  return Buffer.concat(Array.from(csv, (text) => Buffer.from(text)))
}
