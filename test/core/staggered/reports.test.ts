import { expect, test } from 'vitest'
import { analyse } from '../../../src-core/analysis/analyse.ts'
import { worded } from '../../../src-core/contract/message.ts'
import { describePreTrend } from '../../../src-core/report/effects.ts'
import { methodsParagraph } from '../../../src-core/report/methods-paragraph.ts'
import { analysisPlots } from '../../../src-core/report/plots/index.ts'
import { reportSpecSchema } from '../../../src-core/report/spec.ts'
import { itemTables } from '../../../src-core/report/tables/index.ts'
import { EXAMPLES } from '../../../src-core/simulation/examples.ts'
import { analysisSpecSchema } from '../../../src-core/spec/specs.ts'
import { specFor, tableFrom, upTo } from '../support/samples.ts'
import { studyRows } from './studies.ts'

const starts = [1, ...upTo(12).map((g) => 3 + (g % 2)), ...Array(8).fill(Infinity)]
const rows = studyRows(6, { starts, periods: 7 })

function itemOf(options, data = rows) {
  const spec = specFor('y ~ d | g + t', { by: 'event-time', draws: 99, ...options })
  return { kind: 'test', name: '', data: { file: '' }, spec, result: worded(analyse(tableFrom(data), spec)) }
}

const tableOf = (item, kind) => itemTables(item, reportSpecSchema.parse({ tables: [kind] }))[0]
const plotOf = ({ result }, id) => analysisPlots(result).find((plot) => plot.id === id)

test('the plot marks the reference, the pooled ends, the clusters behind each point and the thin one', () => {
  const { x, series, rules } = plotOf(itemOf({ estimator: 'group-time', leads: 3, lags: 4 }), 'event-study')
  expect(x.categories).toEqual(['≤−3', '−2', '−1', '0', '1', '2', '3', '≥4'])
  const [solid, thin, reference] = series.map(({ points }) => points)
  expect(solid.map(({ note }) => note)).toEqual(['12', '12', '13', '13', '13', '7'])
  expect(solid.every(({ low, y, high }) => low < y && y < high)).toBe(true)
  expect(thin.map((point) => [point.x, point.note, point.low])).toEqual([[7, '1', undefined]])
  expect(reference).toMatchObject([{ x: 2, y: 0 }])
  expect(rules.at(-1).at).toBe(2.5)
})

test('the table prints no zero for the reference, and no p-value for one cluster even when CV1 is asked for', () => {
  const table = tableOf(itemOf({ methods: ['cv1'] }), 'effects')
  const texts = table.sections[0].map((cells) => cells.map(({ text }) => text))
  expect(texts.find(([name]) => name === '−1')).toEqual(['−1', 'reference', '', '', '', ''])
  expect(texts.at(-1)).toEqual(['5 †', expect.any(String), '', 'n/a', '', '1'])
  expect(table.notes.join(' ')).toContain('intervals are by CV1')
})

test('the pre-trend is put in words', () => {
  const drifting = rows.map((row) => ({ ...row, y: row.y + (row.g < 13 ? 3 * row.t : 0) }))
  const wordsFor = (data) => describePreTrend(itemOf({ estimator: 'imputation' }, data).result)
  expect(wordsFor(rows)).toMatch(/^No sign/)
  expect(wordsFor(drifting)).toMatch(/^The groups were already moving apart/)
  expect(wordsFor(studyRows(1, { starts: [1, 1, 1, Infinity, Infinity] }))).toMatch(/too few periods/)
})

test('prose and tables name the estimator and its comparison, never least squares', () => {
  const item = itemOf({ estimator: 'group-time', comparison: 'never' })
  const { text, references } = methodsParagraph(item)
  expect(text).toContain("the group-time estimator (Callaway and Sant'Anna 2021; compare with: units never treated)")
  expect(references.join()).toContain('Hansen')
  expect(text + tableOf(item, 'tests').notes.join()).not.toMatch(/least.squares/i)
  expect(tableOf(item, 'estimators').sections[0].map(([name]) => name.text)).toEqual([
    'Group-time',
    'Two-way fixed effects',
  ])
})

test("the decomposition's plot averages to the estimate", () => {
  const item = itemOf({ by: undefined })
  const points = plotOf(item, 'decomposition').series.flatMap((series) => series.points)
  expect(points.reduce((sum, { x, y }) => sum + x * y, 0)).toBeCloseTo(item.result.estimate, 10)
  expect(tableOf(item, 'decomposition').sections[0]).toHaveLength(4)
})

test('the example shows what its description promises', () => {
  const { spec, makeTable } = EXAMPLES.find(({ id }) => id === 'staggered-laws')
  const result = worded(analyse(makeTable(), analysisSpecSchema.parse({ ...spec, draws: 99 })))
  expect(result.leastSquares.estimate).toBeLessThan(0.7 * result.estimate)
  expect(result.verdict).toMatchObject({ grade: 'reliable', findings: [] })
  expect(describePreTrend(result)).toMatch(/^No sign/)
})
