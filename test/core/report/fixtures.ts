import seedrandom from 'seedrandom'
import type { AnalysisResult, SimulationResult, TestValues } from '../../../src-core/contract/result.ts'
import { analyse } from '../../../src-main/library.ts'
import { labSpecSchema } from '../../../src-core/contract/spec.ts'
import { analysisSpecSchema, type AnalysisInput } from '../../../src-core/spec/specs.ts'
import { encodeText } from '../../../src-core/data/column.ts'
import { tableOf, type Column } from '../../../src-core/data/table.ts'
import type { AnalysisItem, ReportItem } from '../../../src-core/report/model.ts'
import { HOSTILE } from './tables.ts'

/** Every state's name holds this, so that one search finds any leak. */
export const SECRET = 'Zork'
export const STATES = Array.from({ length: 24 }, (_, i) =>
  i === 1 ? `${SECRET} "the Great" b` : `${SECRET}${String.fromCharCode(97 + i)}`,
)

/** Six years of 24 states. The first state has 6 rows and the last 144; the last two are treated from 2003. */
export function panelRows() {
  const random = seedrandom('report')
  const noise = () => random() + random() + random() - 1.5
  return STATES.flatMap((state, i) =>
    [2000, 2001, 2002, 2003, 2004, 2005].flatMap((year) => {
      const shock = noise() / 4
      return Array.from({ length: i + 1 }, () => {
        const [x, law] = [noise(), Number(i >= 22 && year >= 2003)]
        return {
          state,
          code: 7100 + i,
          year,
          law,
          x,
          w: 1 + random(),
          [HOSTILE]: noise(),
          y: 0.4 * law + x + shock + noise(),
        }
      })
    }),
  )
}

function panelTable() {
  const rows = panelRows()
  return tableOf(
    Object.keys(rows[0]).map((name): Column => {
      if (name === 'state') return { name, kind: 'text', ...encodeText(rows.length, (row) => rows[row].state) }
      return { name, kind: 'number', values: Float64Array.from(rows, (row) => Number(row[name])) }
    }),
  )
}

export const PANEL = panelTable()

export function analysed(changes: Partial<AnalysisInput> = {}, name = ''): AnalysisItem {
  const spec = analysisSpecSchema.parse({
    outcome: 'y',
    regressors: ['law', 'x'],
    fixedEffects: ['state', 'year'],
    cluster: ['state'],
    time: 'year',
    param: ['law'],
    draws: 199,
    ...changes,
  })
  return { kind: 'test', name, spec, data: { file: 'panel.csv', checksum: 'c0ffee' }, result: analyse(PANEL, spec) }
}

export function withResult(item: AnalysisItem, changes: Partial<AnalysisResult>): AnalysisItem {
  return { ...item, result: { ...item.result, ...changes } }
}

/** Results that real data give only rarely, all at once. */
export function awkwardAnalysis(): AnalysisItem {
  const item = analysed({}, HOSTILE)
  const test = (label: string, values: Partial<TestValues>): TestValues => ({
    label,
    p: 0.2,
    se: 0.1,
    statistic: 4,
    ...values,
  })
  return withResult(item, {
    estimate: 0.4,
    verdict: { ...item.result.verdict, method: 'ties', label: 'Ties' },
    tests: {
      cv1: test('CV1', { p: 1e-9, df: 23, ci: [[0.2, 0.6]] }),
      ties: test('Ties', { p: 6 / 256, pLower: 4 / 256, draws: 256, enumerated: true, ci: [[0.1, 0.7]] }),
      none: test('No draw', { p: 0, pSe: 0, draws: 999, ci: [[0.15, 0.65]] }),
      open: test('Unbounded', { ci: [[null, null]] }),
      pieces: test('Pieces', {
        ci: [
          [null, -0.1],
          [0.05, 0.8],
        ],
      }),
      wide: test('Wide', { ci: [[-90, 95]] }),
      absent: {
        label: 'Absent',
        unavailable: `The effect of ${HOSTILE} is not identified without cluster "${STATES[23]}", so there is no jackknife.`,
      },
    },
  })
}

export function simulated(changes: Partial<SimulationResult> = {}): ReportItem & { result: SimulationResult } {
  const rates = (rate: number) => ({
    cv1: { label: 'CV1', rate, se: 0.004 },
    cv3: { label: 'CV3', unavailable: 'It needs two treated clusters.' },
  })
  const verdict = {
    method: 'cv1',
    label: 'CV1',
    grade: 'caution' as const,
    reasons: [`Most rows are in cluster "${STATES[1]}".`],
    assumes: '',
  }
  const bySize = [5, 400].map((size) => ({ size, reps: 500, rates: rates(size / 1000) }))
  const result: SimulationResult = {
    kind: 'lab',
    alpha: 0.05,
    effect: 0,
    seed: 1,
    notes: [],
    runs: [
      { treated: 1, reps: 1000, rates: rates(0.7512), verdict, bySize },
      { treated: 5, reps: 1000, rates: rates(0.003), verdict },
    ],
    power: { points: [0, 0.5].map((effect) => ({ effect, rates: rates(0.05 + effect) })), detectable: { cv1: null } },
    ...changes,
  }
  return { kind: 'simulate', name: '', spec: labSpecSchema.parse({ design: 'did', clusters: 20 }), result }
}
