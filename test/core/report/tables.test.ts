import { describe, expect, it } from 'vitest'
import { experimentSpecSchema } from '../../../src-core/contract/spec.ts'
import { disclose } from '../../../src-core/report/disclosure/disclose.ts'
import { formatFixed, formatP, starsFor } from '../../../src-core/report/format.ts'
import { reportSpecSchema, TABLE_KINDS } from '../../../src-core/report/spec.ts'
import { reportTables } from '../../../src-core/report/tables/index.ts'
import { analysed, awkwardAnalysis, simulated, withResult } from './fixtures.ts'

const tablesOf = (items, kind, settings = {}) =>
  reportTables(disclose(items, reportSpecSchema.parse({ tables: [kind].flat(), ...settings })))
const textOf = (table) => table.sections.flat().map((row) => row.map(({ text }) => text))
const rowOf = (table, name) =>
  textOf(table)
    .find(([first]) => first === name)
    ?.slice(1)
const recordsOf = (table) => {
  const [header, ...rows] = table.sheet()
  return rows.map((row) => Object.fromEntries(header.map((key, i) => [key, row[i]])))
}

it('every table is a rectangle with no missing value spelled out', () => {
  const items = [
    awkwardAnalysis(),
    analysed({ aggregate: true }),
    analysed({ param: ['law', 'x'] }),
    analysed({ param: ['law', 'x'], testing: 'each' }),
    analysed({ param: ['law', 'x'], testing: 'combination', combination: [1, -2] }),
    analysed({ cluster: ['state', 'year'], param: ['x'] }),
    simulated(),
  ]
  const tables = tablesOf(items, TABLE_KINDS, { stars: true })
  expect(tables.length).toBe(24)
  for (const table of tables) {
    for (const row of [...table.header, ...table.sections.flat()]) expect(row).toHaveLength(table.align.length)
    expect(JSON.stringify([table.title, textOf(table), table.notes])).not.toMatch(/undefined|NaN/)
  }
})

describe('the table of tests', () => {
  const [table] = tablesOf([awkwardAnalysis()], 'tests')

  it('marks the recommended test, and shows ties as fractions and no p-value as zero', () => {
    expect(rowOf(table, 'Ties †')).toEqual(['0.100', '4.00', '', '0.023', '4/256 to 6/256', '[0.100, 0.700]'])
    expect(rowOf(table, 'CV1')).toContain('< 0.001')
    expect(rowOf(table, 'No draw')).toContain('< 1/999')
  })

  it('says in its row why a method does not apply', () => {
    expect(table.sections[0].at(-1)[1]).toMatchObject({ spans: true, text: expect.stringContaining('not identified') })
  })

  it('gives a spreadsheet unrounded numbers and every piece of a set', () => {
    const records = recordsOf(table)
    expect(records[0]).toMatchObject({ method: 'cv1', p: 1e-9, cluster: 'state', n: 1800 })
    expect(records[4]).toMatchObject({ ci_low: 'unbounded', ci_high: -0.1, ci2_low: 0.05, ci2_high: 0.8 })
  })
})

describe('the models table', () => {
  const first = analysed({ methods: ['cv1', 'recommended'] }, 'Baseline')
  const second = analysed({ regressors: ['law'], fixedEffects: ['state'], null: 0.25, methods: ['cv1'] }, 'Short')
  const [table] = tablesOf([first, second], 'models', { coefficients: ['law', 'x'], stars: true, digits: 4 })

  it('puts each model in its column', () => {
    expect(table.header).toEqual([
      ['', '(1)', '(2)'],
      ['Outcome: y', 'Baseline', 'Short'],
    ])
    expect(rowOf(table, 'law')).toEqual([first, second].map(({ result }) => formatFixed(result.estimate, 4)))
    expect(rowOf(table, 'x')[1]).toBe('')
    expect(rowOf(table, 'year fixed effects')).toEqual(['Yes', 'No'])
    expect(rowOf(table, 'Observations')).toEqual(['1,800', '1,800'])
    expect(rowOf(table, 'Treated clusters')).toEqual(['2', '2'])
    expect(table.sheet()[1]).toEqual(['law', 'estimate', first.result.estimate, second.result.estimate])
  })

  it('takes stars from the recommended test, not from CV1', () => {
    const [{ sections, notes }] = tablesOf([awkwardAnalysis()], 'models', { stars: true })
    expect(sections[0][0][1].stars).toBe('**')
    expect(starsFor({ p: 1e-9 })).toBe('***')
    expect(notes.join(' ')).toContain('Inference is by the Ties test')
    expect(notes.join(' ')).toContain('4/256 to 6/256')
  })

  it('says which column tests another null', () => {
    expect(table.notes.find((note) => note.includes('law = 0.25'))).toMatch(/^Column \(2\)/)
  })

  it('shows the coefficients of a joint test, then its p-value', () => {
    const joint = analysed({ param: ['law', 'x'], methods: ['cv1'] })
    const rows = textOf(tablesOf([joint], 'models')[0])
    expect(rows.slice(0, 5).map(([name]) => name)).toEqual(['law', '', 'x', '', 'Joint test of law, x'])
    expect(rows[5][1]).toBe(formatP(joint.result.tests.cv1))
  })
})

it('cell means stand beside the rows', () => {
  const [table] = tablesOf([analysed({ aggregate: true })], 'aggregate')
  expect(rowOf(table, 'Observations')).toEqual(['1,800', '144'])
})

it('of 100,000 clusters, print shows the most influential and the sheet holds all', () => {
  const clusters = Array.from({ length: 100_000 }, (_, id) => ({
    id,
    size: 3,
    partialLeverage: id === 777 ? 0.5 : 5e-6,
  }))
  const [table] = tablesOf([withResult(analysed(), { clusters: 100_000, diagnostics: { clusters } })], 'clusters')
  expect(textOf(table)).toHaveLength(60)
  expect(textOf(table)[0][0]).toBe('777')
  expect(table.sheet()).toHaveLength(100_001)
})

it('a simulation gives rates by number treated, by size and by effect', () => {
  const [rates, sizes, power] = tablesOf([simulated()], 'rejection')
  expect(rates.header).toEqual([['Method', '1 treated', '5 treated']])
  expect(rowOf(rates, 'CV1')).toEqual(['75.1 (0.40)', '0.3 (0.40)'])
  expect(rates.notes).toContain('CV3: not available. It needs two treated clusters.')
  expect(rowOf(sizes, 'CV1')).toEqual(['0.5', '40.0'])
  expect(rowOf(power, 'CV1')).toEqual(['5.0', '55.0', 'not reached'])
  const cv1 = recordsOf(rates).filter(({ method }) => method === 'cv1')
  expect(cv1.map(({ by, rate }) => `${by} ${rate}`)).toEqual([
    'all 0.7512',
    'all 0.003',
    'size 0.005',
    'size 0.4',
    'effect 0.05',
    'effect 0.55',
  ])
})

it("an experiment has the paper's figures beside ours, with all their digits", () => {
  const points = [
    { x: 0, y: 0.05123, printed: 0.0498 },
    { x: 0.5, y: 0.07 },
  ]
  const panels = [
    { title: 'CV1', xLabel: 'rho', yLabel: 'Rejection rate', style: 'lines', series: [{ label: 'G = 50', points }] },
  ]
  const result = {
    kind: 'experiment',
    id: 'a',
    paper: 'P',
    exhibit: 'Table 1',
    title: 'T',
    defaultReps: 1,
    notes: [],
    reps: 9,
    seed: 1,
    panels,
  }
  const [table] = tablesOf(
    [{ kind: 'experiment', name: '', spec: experimentSpecSchema.parse({ id: 'a' }), result }],
    'rejection',
  )
  expect(textOf(table)).toEqual([
    ['0', '0.0512 [0.0498]'],
    ['0.5', '0.0700'],
  ])
})
