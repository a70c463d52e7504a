import { describe, expect, it } from 'vitest'
import { analyse } from '../../../src-core/analysis/analyse.ts'
import { describeData } from '../../../src-core/analysis/description.ts'
import { worded } from '../../../src-core/contract/message.ts'
import { disclose } from '../../../src-core/report/disclosure/disclose.ts'
import { buildDocument } from '../../../src-core/report/document.ts'
import { formatFixed, formatP } from '../../../src-core/report/format.ts'
import { estimateInWords } from '../../../src-core/report/in-words.ts'
import { labellerFor } from '../../../src-core/report/labels.ts'
import { isAutomaticName, nameAfterContent } from '../../../src-core/report/names.ts'
import { reportSpecSchema } from '../../../src-core/report/spec.ts'
import { reportTables } from '../../../src-core/report/tables/index.ts'
import { descriptionSpecSchema } from '../../../src-core/spec/description.ts'
import { specFor } from '../support/samples.ts'
import { labelledTrial, pupils } from '../support/trial.ts'

const TRIAL = labelledTrial()
const data = { file: 'trial.dta' }

function model(formula, options = {}, table = TRIAL) {
  const spec = specFor(formula, { methods: ['cv1', 'recommended'], draws: 99, ...options })
  return { kind: 'test', name: '', data, spec, result: analyse(table, spec) }
}

function tableOf(items, kind = 'models', settings = {}) {
  const [table] = reportTables(disclose(items, reportSpecSchema.parse({ tables: [kind], ...settings })))
  const lines = table.sections.flat().map((row) => row.map(({ text }) => text))
  return { ...table, lines, rows: Object.fromEntries(lines.map(([name, ...cells]) => [name, cells])) }
}

describe('the table of models', () => {
  const items = [
    model('score ~ treated'),
    model('score ~ treated + base + I(base^2) + factor(pair)'),
    model('score ~ treated + base', { where: 'boy == 1' }),
  ]
  const { header, rows, notes, sheet } = tableOf(items)

  it('shows every control, the sample and the labels of the file', () => {
    expect(header).toEqual([['Outcome: Test score', '(1)', '(2)', '(3)']])
    expect(rows['Baseline score'].map(Boolean)).toEqual([false, true, true])
    expect(rows['Baseline score²'].map(Boolean)).toEqual([false, true, false])
    expect(rows['Controls: pair']).toEqual(['No', 'Yes', 'No'])
    expect(rows.Sample).toEqual(['All', 'All', 'Sex: Boy'])
    expect(rows['Clustered by']).toEqual(['School', 'School', 'School'])
  })

  it('turns the controls whose coefficients are not chosen into rows of Yes and No', () => {
    const chosen = tableOf(items, 'models', { coefficients: ['treated'] }).rows
    expect(chosen['Controls: Baseline score']).toEqual(['No', 'Yes', 'Yes'])
    expect(chosen['Controls: Baseline score², pair']).toEqual(['No', 'Yes', 'No'])
  })

  it("takes the user's labels over the file's, and keeps the names in a spreadsheet", () => {
    const labels = [
      { column: 'treated', label: 'Award' },
      { column: 'boy', value: '1', label: 'Boys' },
    ]
    const own = tableOf(items, 'models', { labels })
    expect([own.lines[0][0], own.rows.Sample[2]]).toEqual(['Award', 'Boys'])
    expect(tableOf(items, 'models', { labels, rawNames: true }).lines[0][0]).toBe('treated')
    expect(sheet().map(([term, statistic]) => `${term} ${statistic}`)).toEqual(
      expect.arrayContaining(['treated estimate', 'treated se (CV1)', 'treated p (cv1)', 'treated p (wcr-s)']),
    )
  })

  it('still tells apart the controls of results saved by version 1.0', () => {
    const old = items.map((item) => {
      const { regressors, controls, groupings, labels, units, outcomeMean, rSquared, ...result } = worded(item.result)
      return { ...item, result }
    })
    const shown = tableOf(old).rows
    expect(shown.base.map(Boolean)).toEqual([false, true, true])
    expect(shown['Controls: factor(pair)']).toEqual(['No', 'Yes', 'No'])
  })

  it('has notes that ask nothing of the author', () => {
    expect(notes.join(' ')).toContain('Inference is by the Wild cluster (WCR-S) bootstrap')
    expect(notes.join(' ')).not.toMatch(/\byour?\b|graded|recommended|--/i)
  })
})

it("gives the outcome's weighted mean, and R-squared with and without the fixed effects", () => {
  const rows = pupils()
  const mean = (group, name) =>
    group.reduce((sum, row) => sum + row.w * row[name], 0) / group.reduce((sum, { w }) => sum + w, 0)
  const within = (row, name) =>
    row[name] -
    mean(
      rows.filter(({ pair }) => pair === row.pair),
      name,
    )
  const squares = (valueOf) => rows.reduce((sum, row) => sum + row.w * valueOf(row) ** 2, 0)
  const { result } = model('score ~ base | pair', { weights: 'w', methods: ['cv1'] })
  const residual = squares((row) => within(row, 'score') - result.estimate * within(row, 'base'))
  expect(result.outcomeMean).toBeCloseTo(mean(rows, 'score'), 12)
  expect(result.rSquared).toBeCloseTo(1 - residual / squares((row) => row.score - result.outcomeMean), 10)
  expect(result.withinRSquared).toBeCloseTo(1 - residual / squares((row) => within(row, 'score')), 10)
})

it('merges the rows of fixed effects that group alike, and no others', () => {
  const effects = ['g', 'school_code', 'pair', 'pair:boy', 'boy:pair']
  const { lines } = tableOf(effects.map((effect) => model(`score ~ base | ${effect}`, { methods: ['cv1'] })))
  expect(lines.filter(([name]) => name.endsWith('fixed effects'))).toEqual([
    ['School fixed effects', 'Yes', 'Yes', 'No', 'No', 'No'],
    ['pair fixed effects', 'No', 'No', 'Yes', 'No', 'No'],
    ['pair × Sex fixed effects', 'No', 'No', 'No', 'Yes', 'Yes'],
  ])
})

it('with one treated cluster, prints neither the standard error nor the p-value of the test that fails', () => {
  const lone = model(
    'score ~ treated',
    {},
    labelledTrial(pupils({ schools: 24 }).map((row) => ({ ...row, treated: +(row.g === 1) }))),
  )
  const { tests, verdict } = lone.result
  expect(verdict.method).toBe('ferman-pinto')
  expect(tableOf([lone]).lines[1]).toEqual(['p-value, Ferman-Pinto', formatP(tests['ferman-pinto'])])
  expect(JSON.stringify(tableOf([lone]).lines)).not.toMatch(/CV1|"\(\d/)
  const both = tableOf([lone], 'models', { methods: ['cv1', 'recommended'] }).lines.map(([name]) => name)
  expect(both.filter((name) => name.startsWith('p-value'))).toEqual(['p-value, Ferman-Pinto', 'p-value, CV1'])
})

it('where the recommended test fails, no rejected test takes its place', () => {
  const split = model('score ~ treated', { splitBy: 'track', methods: ['classical', 'recommended'] })
  const failing = (part) => ({
    ...part,
    tests: { ...part.tests, 'wcr-s': { label: 'WCR-S', unavailable: 'It fails.' } },
  })
  const result = { ...failing(split.result), difference: failing(split.result.difference) }
  const { lines, notes } = tableOf([{ ...split, result }], 'subgroups')
  expect(JSON.stringify([lines, notes])).not.toMatch(/Classical|Equal effects,/)
  expect(lines[2].slice(0, 2)).toEqual(['p-value, WCR-S', 'n/a'])
})

it('a table of one analysis states its sample, and is titled by its number unless the user named it', () => {
  const boys = { ...model('score ~ treated', { where: 'boy == 1' }), name: 'score on treated', hasAutomaticName: true }
  const { title, notes } = tableOf([boys, { ...boys, name: 'Boys', hasAutomaticName: false }], 'tests')
  expect(title).toBe('Tests of Programme school (model 1)')
  expect(notes).toContain('The data are restricted to: Sex: Boy.')
})

it('moves a long sample or list of controls to the notes, unless there are none', () => {
  const formula = 'score ~ treated + base + I(base^2) + I(base^3) + age + urban + w + school_code'
  const items = [model(formula, { where: 'boy == 1 & base > -2 & age < 16', methods: ['cv1'] })]
  const { rows, notes, sheet } = tableOf(items)
  expect([rows.Sample, rows['Controls, set A']]).toEqual([['A'], ['Yes']])
  expect(notes.join(' ')).toMatch(
    /set A: Baseline score, .*school_code\. Sample A: Sex: Boy and Baseline score > −2 and age < 16\./,
  )
  expect(sheet()).toContainEqual([undefined, 'Sample', items[0].spec.where])
  expect(tableOf(items, 'models', { notes: false }).rows.Sample[0]).toContain('age < 16')
})

it('sets subgroups beside the whole and their difference', () => {
  const split = model('score ~ treated + base', { splitBy: 'boy' })
  const { result } = split
  const { header, rows } = tableOf([split], 'subgroups')
  expect(header[1].slice(1)).toEqual(['All', 'Girl', 'Boy', 'Difference'])
  const parts = [result, ...result.groups, result.difference]
  expect(rows['Programme school']).toEqual(parts.map(({ estimate }) => formatFixed(estimate, 3)))
  expect(rows['R²'][3]).toBe('')
  const three = model('score ~ treated', { splitBy: 'track' })
  expect(tableOf([three], 'subgroups').rows['Equal effects, p-value'][0]).toBe(
    formatP(three.result.difference.tests['wcr-s']),
  )
})

it('names the test of a balance table', () => {
  const spec = descriptionSpecSchema.parse({ columns: ['base'], by: 'treated', cluster: ['g'], draws: 99 })
  const item = { kind: 'describe', name: '', data, spec, result: describeData(TRIAL, spec) }
  const { rows, notes } = tableOf([item], 'balance')
  expect(rows['Baseline score'][3]).toBe(formatP({ p: item.result.balance[0].p }))
  expect(rows.Clusters).toEqual(['10', '10', '', ''])
  expect(notes.join(' ')).toMatch(/clustering by School\. Inference is by the Wild cluster \(WCR-S\) bootstrap/)
})

it.each([
  ['score ~ treated', 0.25, 'With "Programme school" at 1 rather than 0, "Test score" is an estimated 0.25 higher.'],
  ['passed ~ treated', -0.032, 'the probability of "passed" is an estimated 3.2 percentage points lower.'],
  ['log(income) ~ treated', 0.5, '"income" is an estimated 64.9% higher.'],
  ['log(income) ~ log(age)', 2, 'With "age" 1% higher, "income" is an estimated 2.01% higher.'],
  ['passed ~ base + I(base^2)', 0.1, 'The estimate is 10 percentage points.'],
])('puts %s with an estimate of %d into words', (formula, estimate, words) => {
  const result = { ...worded(model(formula, { methods: ['cv1'] }).result), estimate }
  expect(estimateInWords(result, labellerFor([result]))).toContain(words)
})

it('takes a column for a logarithm by its name only with a proviso', () => {
  const table = labelledTrial(pupils().map((row) => ({ ...row, ln_pay: row.score, logins: row.score })))
  const words = (outcome) =>
    estimateInWords(worded(model(`${outcome} ~ treated`, { methods: ['cv1'] }, table).result), labellerFor([]))
  expect(words('ln_pay')).toMatch(/% higher.*natural logarithm/)
  expect(words('logins')).not.toContain('%')
})

it('names an analysis after its content', () => {
  const draft = specFor('score ~ treated + a + b + c | pair', { where: 'boy == 1 & age >= 15' })
  const name = nameAfterContent(draft)
  expect(name).toBe('score on treated, boy = 1 and age ≥ 15, with 3 controls, pair effects')
  const names = [name, `${name} (2)`, 'Analysis 1 (copy 3)', 'Boys']
  expect(names.map((given) => isAutomaticName(given, draft))).toEqual([true, true, true, false])
})

it('a report of four sound models keeps few of their plots, unless all are asked for', () => {
  const items = ['', ' + base', ' + base + age', ' + base + age + boy'].map((controls) =>
    model(`score ~ treated${controls}`),
  )
  const plotsIn = (settings) =>
    buildDocument(disclose(items, reportSpecSchema.parse(settings)), '1').sections.flatMap(({ plots }) => plots)
  expect(plotsIn({ allPlots: true }).length).toBeGreaterThan(18)
  expect(plotsIn({}).length).toBeLessThan(5)
})
