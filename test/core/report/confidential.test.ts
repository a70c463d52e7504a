import { strFromU8, unzipSync } from 'fflate'
import { describe, expect, it } from 'vitest'
import { analyse } from '../../../src-main/library.ts'
import { checkSpecSchema, placeboSpecSchema } from '../../../src-core/contract/spec.ts'
import { tableOf } from '../../../src-core/data/table.ts'
import { commandFor } from '../../../src-core/report/command.ts'
import { conceal } from '../../../src-core/report/confidential.ts'
import { exportReport } from '../../../src-core/report/export.ts'
import { reportPlots } from '../../../src-core/report/plots/index.ts'
import { redactDefinition, redactExpression, redactNames } from '../../../src-core/report/redact.ts'
import { EXPORT_FORMATS, reportSpecSchema, TABLE_KINDS } from '../../../src-core/report/spec.ts'
import { analysed, PANEL, panelRows, SECRET, simulated, STATES, withResult } from './fixtures.ts'

const open = reportSpecSchema.parse({ tables: TABLE_KINDS })
const closed = { ...open, confidential: true, minClusterSize: 15 }

const oneTreated = analysed({
  define: [`only = state == "${STATES[23]}" & year > 2002`],
  where: `state != "${STATES[5]}" & code != 7106`,
  regressors: ['only', 'x', 'factor(state)', `I(state == "${STATES[7]}"):x`],
  fixedEffects: ['year'],
  param: ['only'],
  methods: ['cv1', 'cv3', 'wcr', 'ferman-pinto'],
})
const placebo = {
  ...simulated({ kind: 'placebo' }),
  kind: 'placebo',
  data: oneTreated.data,
  spec: placeboSpecSchema.parse({ outcome: 'y', cluster: ['state'], where: oneTreated.spec.where }),
}
const items = [
  oneTreated,
  analysed({ aggregate: true }),
  analysed({ param: ['law', 'x'], testing: 'each' }),
  analysed({ regressors: ['x', 'x:factor(state)'], param: ['x:factor(state)'], testing: 'each', methods: ['hc1'] }),
  placebo,
]

it.each(Object.keys(EXPORT_FORMATS))('no name is left in %s', async (format) => {
  const textOf = async (spec) => {
    const bytes = await exportReport(items, spec, format, '1.0.0')
    return strFromU8(format === 'docx' ? unzipSync(bytes)['word/document.xml'] : bytes)
  }
  expect(await textOf(open)).toContain(SECRET)
  expect(await textOf(closed)).not.toMatch(/Zork|Great|= 7106/)
})

it('no name is left in JSON, plots or commands', () => {
  for (const item of items) {
    const shown = conceal(item, closed)
    expect(JSON.stringify([shown, reportPlots(item, closed), commandFor(shown)])).not.toMatch(/Zork|Great|= 7106/)
  }
  expect(commandFor(conceal(oneTreated, closed))).toContain("--where 'state != … & code != …'")
})

describe('the switch', () => {
  const item = analysed({ methods: ['cv1', 'ferman-pinto'] })
  const { result } = conceal(item, closed)

  it('leaves out small clusters, says so, and changes no estimate', () => {
    expect(result.diagnostics.clusters.map(({ size }) => size)).toEqual(
      Array.from({ length: 22 }, (_, i) => 144 - 6 * i),
    )
    expect(result.tests['ferman-pinto'].groups).toHaveLength(22)
    expect(reportPlots(item, closed).find(({ id }) => id === 'cluster-sizes').caption).toContain(
      '2 small clusters are not shown',
    )
    expect([result.estimate, result.clusters, result.tests.cv1]).toEqual([
      item.result.estimate,
      24,
      item.result.tests.cv1,
    ])
  })

  it('keeps each treatment history with its cluster', () => {
    const { clusters, treatment } = result.diagnostics
    expect(treatment.paths.map((path) => path.includes('1'))).toEqual(clusters.map(({ treated }) => treated))
  })

  it('does not number equal clusters in the order of their names', () => {
    const aliasesOf = (estimates) => {
      const clusters = estimates.map((estimateWithout, id) => ({ id, size: 20, estimateWithout }))
      return conceal(withResult(item, { diagnostics: { clusters } }), closed).result.diagnostics.clusters
    }
    expect(aliasesOf([3, 1, 2])).toEqual(aliasesOf([1, 2, 3]))
  })

  it('leaves out means of few rows, and the rates of small treated clusters', () => {
    expect(result.diagnostics.treatment.means).toBeDefined()
    expect(conceal(item, { ...closed, minClusterSize: 50 }).result.diagnostics.treatment.means).toBeUndefined()
    expect(conceal(placebo, closed).result.runs[0].bySize.map(({ size }) => size)).toEqual([400])
  })
})

it('sentences lose names that hold quotes, come in lists or are unknown', () => {
  const aliases = new Map([
    ['A "x" B', '#1'],
    ['C', '#2'],
  ])
  expect(redactNames('Cluster "A "x" B" is large, unlike clusters "C", "D" and "E". See "age".', aliases)).toBe(
    'Cluster #1 is large, unlike clusters #2, (name withheld) and (name withheld). See "age".',
  )
})

describe.each(['Zork "the" Great', 'Zork 12" Great', '"Zork", the Great', 'Zork (a "b") Great'])('%s', (name) => {
  const tableWith = (label) => {
    const state = PANEL.column('state')
    const renamed = { ...state, levels: state.levels.map((level) => (level === STATES[0] ? label : level)) }
    const only = Float64Array.from(panelRows(), (row) => Number(row.state === STATES[0] && row.year > 2002))
    return tableOf([renamed, PANEL.column('year'), PANEL.column('y'), { name: 'only', kind: 'number', values: only }])
  }

  it('leaves no part of a small cluster in the reason that the jackknife gives', () => {
    const spec = { ...analysed().spec, regressors: ['only'], param: ['only'], methods: ['cv3'] }
    const item = { ...oneTreated, spec, result: analyse(tableWith(name), spec) }
    expect(item.result.tests.cv3.unavailable).toContain(name)
    expect(conceal(item, closed).result.tests.cv3.unavailable).toMatch(/without cluster \(name withheld\)\.$/)
  })

  it('leaves no part in a simulation, which lists no names', () => {
    const sentences = (shown) => [
      `The estimate leans on cluster ${shown}, which accounts for up to 40% of its variance.`,
      `One cluster holds most of the treated rows: cluster ${shown} has 60% of them.`,
      `It cannot be estimated without cluster ${shown} or cluster ${shown} or 2 others.`,
    ]
    expect(sentences(`"${name}"`).map((text) => redactNames(text, new Map()))).toEqual(sentences('(name withheld)'))
  })
})

it.each([
  [`factor(state, ref = ${STATES[2]})`, 'x'],
  ['factor(state)', `factor(state)${STATES[2]}`],
  ['factor(state)', `state=${STATES[2]}`],
])('no name is left of %s tested as %s, though it has no quotes', (term, param) => {
  const item = analysed({ regressors: ['x', term], fixedEffects: ['year'], param: [param], methods: ['hc1'] })
  const check = { ...placebo, kind: 'check', spec: checkSpecSchema.parse({ analysis: item.spec }) }
  expect(JSON.stringify([conceal(item, closed), conceal(check, closed)])).not.toContain(SECRET)
})

it('expressions keep the numbers that cannot be ids', () => {
  const columns = new Set(['state'])
  const redacted = ['age >= 20 & x2 < 1e3', 'state > 34', 'inlist(fips, 6, 8)', "name != 'Ohio'"].map((text) =>
    redactExpression(text, columns),
  )
  expect(redacted).toEqual(['age >= 20 & x2 < 1e3', 'state > …', 'inlist(fips, …, …)', 'name != …'])
  expect(redactDefinition('post = year >= 1990', columns)).toBe('post = year >= 1990')
})
