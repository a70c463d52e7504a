import { describe, expect, it } from 'vitest'
import { z } from 'zod'
import { bootstrapDraws } from '../../../src-core/analysis/draws.ts'
import { cluster, column, level, literal, message, sizeFigure, worded } from '../../../src-core/contract/message.ts'
import { analysisResultSchema } from '../../../src-core/contract/results/analysis.ts'
import { descriptionResultSchema } from '../../../src-core/contract/results/description.ts'
import { experimentResultSchema } from '../../../src-core/contract/results/experiment.ts'
import { list, number, shape } from '../../../src-core/contract/results/fields.ts'
import { simulationResultSchema } from '../../../src-core/contract/results/simulation.ts'
import { nameFinder } from '../../../src-core/model/name-finder.ts'
import { undeclaredFields } from '../../../src-core/report/disclosure/declared.ts'
import { disclose } from '../../../src-core/report/disclosure/disclose.ts'
import { discloseDraws } from '../../../src-core/report/disclosure/draws.ts'
import { exportTables } from '../../../src-core/report/export.ts'
import { reportPlots } from '../../../src-core/report/plots/index.ts'
import { reportTables } from '../../../src-core/report/tables/index.ts'
import * as library from '../../../src-main/library.ts'
import {
  CLOSED,
  codeOf,
  MARK,
  markedAnalysis,
  markedCheck,
  markedPlacebo,
  markedTable,
  nameOf,
  OPEN,
} from './marked.ts'
import { namesTable } from './tables.ts'

/** Twelve states of 12, 16, ... 56 rows. The largest is treated. */
const table = markedTable()
const item = markedAnalysis(table, { methods: ['cv1', 'ferman-pinto', 'conley-taber'] })

const shown = (source, minClusterSize = 10) => disclose([source], { ...CLOSED, minClusterSize }).items[0]
const withResult = (source, changes) => ({ ...source, result: { ...source.result, ...changes } })
const sizesIn = ({ result }) => result.diagnostics.clusters.map(({ size }) => size)
const namesIn = ({ result }) => result.coefficients.map(({ name }) => name)

describe('the allow-list', () => {
  it('meets no sentence of a new result that is not a message', async () => {
    const items = [item, await markedCheck(table, item.spec), await markedPlacebo(table, item.spec)]
    expect(JSON.stringify(disclose(items, CLOSED))).not.toContain('earlier version')
  })

  it('knows what every field of every result holds', () => {
    for (const schema of [
      analysisResultSchema,
      descriptionResultSchema,
      simulationResultSchema,
      experimentResultSchema,
    ]) {
      expect(undeclaredFields(schema)).toEqual([])
    }
    const careless = shape({ a: z.string(), b: list(shape({ c: z.array(number).optional(), d: number })) })
    expect(undeclaredFields(careless)).toEqual(['.a', '.b.c'])
  })

  it('drops a field that no schema declares, and a setting too', () => {
    const { diagnostics } = item.result
    const later = withResult(item, { weightsByState: [1, 2], diagnostics: { ...diagnostics, largest: nameOf(11) } })
    expect(shown({ ...later, spec: { ...item.spec, leaveOut: nameOf(1) } })).toEqual(shown(item))
  })

  it('changes nothing but the clusters where nothing else is at risk', () => {
    const withoutClusters = (result) =>
      JSON.parse(
        JSON.stringify(result, (key, value) =>
          ['clusters', 'groups', 'paths', 'fix'].includes(key) ? undefined : value,
        ),
      )
    const sound = markedAnalysis(markedTable({ treated: 6, rowsOf: () => 10 }), {
      regressors: ['law', 'I(age^2)', 'group', 'x:factor(year, ref = 2002)'],
      where: 'age >= 21 | x < 9.5',
    })
    expect(withoutClusters(shown(sound).result)).toEqual(withoutClusters(worded(sound.result)))
    expect(shown(sound).spec).toEqual(sound.spec)
  })

  it('refuses a table that comes from no result', () => {
    expect(() => exportTables([namesTable(['a'])], CLOSED, 'csv')).toThrow('cannot be made confidential')
  })
})

describe('small clusters', () => {
  it('are left out, with a note, and change no estimate', () => {
    const closed = shown(item, 17)
    expect(sizesIn(closed)).toEqual([56, 52, 48, 44, 40, 36, 32, 28, 24, 20])
    expect(closed.result.tests['ferman-pinto'].groups.map(({ id }) => id)).toEqual(
      sizesIn(closed).map((_, i) => `#${i + 1}`),
    )
    expect(reportPlots(closed).find(({ id }) => id === 'cluster-sizes').caption).toContain('2 small clusters are not')
    expect([closed.result.estimate, closed.result.tests.cv1]).toEqual([item.result.estimate, item.result.tests.cv1])
  })

  it('are never hidden alone, as N less the other sizes would give the size', () => {
    for (let minimum = 1; minimum < 60; minimum++) expect(12 - sizesIn(shown(item, minimum)).length).not.toBe(1)
    expect(sizesIn(shown(item, 12))).toHaveLength(12)
    expect(sizesIn(shown(item, 13)).at(-1)).toBe(20)
  })

  it('take another with them when their total shows that each has one row', () => {
    const tiny = markedTable({ rowsOf: (state, year) => (state < 2 ? +(year === 2001) : 3 + state) })
    expect(sizesIn(shown(markedAnalysis(tiny, { methods: ['cv1'] })))).toHaveLength(9)
  })

  it('are not hidden alone among the treated, whose total the leverages give', () => {
    const small = markedTable({ treated: 3, rowsOf: (state) => (state === 0 || state === 11 ? 1 : 3 + state) })
    const { clusters } = shown(markedAnalysis(small, { methods: ['cv1'] })).result.diagnostics
    expect([true, false].map((side) => clusters.filter(({ treated }) => treated === side).length)).toEqual([1, 7])
  })

  it('take the leverages with them when the only treated cluster is one', () => {
    const small = markedTable({ rowsOf: (state) => (state === 11 ? 1 : 3 + state) })
    const { clusters } = shown(markedAnalysis(small, { methods: ['cv1'] })).result.diagnostics
    expect(clusters[0]).toEqual({ id: '#1', size: 52, treated: false })
  })

  it('take the rates by size with them', async () => {
    const placebo = await markedPlacebo(table, item.spec, { reps: 30, methods: ['cv1'] })
    expect(shown(placebo, 12).result.runs[0].bySize).toEqual(worded(placebo.result).runs[0].bySize)
    expect(shown(placebo, 12).result.runs[0].bySize.length).toBeGreaterThan(1)
    expect(shown(placebo, 13).result.runs[0].bySize).toBeUndefined()
  })
})

describe('the clusters that are listed', () => {
  it('keep their treatment histories', () => {
    const { clusters, treatment } = shown(item).result.diagnostics
    expect(treatment.paths.map((path) => path.includes('1'))).toEqual(clusters.map(({ treated }) => treated))
    expect(clusters[0].treated).toBe(true)
  })

  it('stand in an order that their names do not affect, though only another list tells them apart', () => {
    const listed = (contrasts) => {
      const clusters = contrasts.map((_, id) => ({ id, size: 20 }))
      const groups = contrasts.map((w, id) => ({ id, size: 20, w, sd: 1, treated: false }))
      return shown(withResult(item, { diagnostics: { clusters }, tests: { a: { label: 'A', p: 1, groups } } })).result
    }
    expect(listed([3, 1, 2])).toEqual(listed([1, 2, 3]))
  })
})

describe('periods', () => {
  const timing = (source, minimum) => shown(source, minimum).result.diagnostics.treatment

  it('lose the means that rest on few rows', () => {
    expect(timing(item, 14).means).toEqual(item.result.diagnostics.treatment.means)
    expect(timing(item, 15).means).toBeUndefined()
    const thin = markedTable({ treated: 6, rowsOf: (state, year) => (year === 2001 && state > 0 && state < 6 ? 0 : 5) })
    expect(timing(markedAnalysis(thin, { methods: ['cv1'] }), 10).means.control.map((mean) => mean === null)).toEqual([
      true,
      false,
      false,
      false,
    ])
  })

  it('are not listed when they are clusters', () => {
    const twoWay = markedAnalysis(table, { cluster: ['state', 'year'], methods: ['cv1'] })
    expect(timing(twoWay, 1)).toMatchObject({ periods: [] })
    expect(timing(twoWay, 1).paths).toBeUndefined()
  })
})

it('a sentence shows each kind of reference by its own rule', () => {
  const states = { name: 'state', id: nameOf, label: nameOf }
  const warning = message`${cluster(states, 11)}, ${cluster(states, 0)}, ${column('x')}, ${level('year', 2002)}, ${level('sid', codeOf(1))}, ${literal('a')}, ${sizeFigure(1200)}.`
  const warningsAt = (minimum) => shown(withResult(item, { warnings: [warning, 'Plain.'] }), minimum).result.warnings
  expect(warningsAt(1)).toEqual(['cluster #1, cluster #12, x, 2002, …, …, 1,200.', expect.stringContaining('Withheld')])
  expect(warningsAt(13)[0]).toBe('cluster #1, cluster (name withheld), x, 2002, …, …, ….')
})

describe('coefficients', () => {
  const fit = (changes) => markedAnalysis(table, { fixedEffects: [], methods: ['hc1'], ...changes })

  it('of single clusters are left out, with a warning, whichever column tells the clusters', () => {
    const closed = shown(fit({ cluster: ['sid'], regressors: ['law', 'group', 'factor(state)'] }))
    expect(namesIn(closed)).toEqual(['law', 'group=low'])
    expect(closed.result.warnings.at(-1)).toContain('12 coefficients')
  })

  it("of an event study stay, though one cluster's rows are all that is behind them", () => {
    const study = fit({
      define: [`t = ifelse(sid == ${codeOf(11)}, year - 2003, -1)`],
      regressors: ['factor(t, ref = -1)'],
      param: ['factor(t, ref = -1)'],
      testing: 'each',
    })
    expect(shown(study).result.each.map(({ param }) => param)).toEqual(['t=-2', 't=0', 't=1'])
  })

  it('that differ only in what is withheld keep their own rows, and can still be chosen', () => {
    const terms = [3, 4].map((state) => `I(sid == ${codeOf(state)})`)
    const items = terms.map((term) => fit({ regressors: [term], param: [term] }))
    const [models] = reportTables(disclose(items, { ...CLOSED, tables: ['models'], coefficients: terms }))
    expect(models.sheet().filter((row) => row[1] === 'estimate')).toEqual([
      ['I(sid == …)', 'estimate', items[0].result.estimate, undefined],
      ['I(sid == …) [2]', 'estimate', undefined, items[1].result.estimate],
    ])
  })
})

it.each([
  ['age >= 20 & x < 1e3', 'age >= 20 & x < 1000'],
  [`age>20&(sid<${codeOf(9)}|x> -1)`, 'age > 20 & (sid < … | x > -1)'],
  [`!(sid %in% c(${codeOf(1)}, ${codeOf(2)}))`, '!inlist(sid, …, …)'],
  [`state != '${nameOf(1)}' & law == 0 | law == 1`, 'state != … & law == 0 | law == 1'],
  ['coded > 2 & year != 2001 | age != 22', 'coded > … & year != 2001 | age != …'],
  ['(age - (x - 1))^2 / (2 * age) > -x^2', '(age - (x - 1))^2 / (2 * age) > -x^2'],
])('the filter %s is printed from its tree', (where, printed) => {
  expect(shown(markedAnalysis(table, { where, methods: ['cv1'] })).spec.where).toBe(printed)
})

it("a name that the user gave is withheld if it holds a cluster's", () => {
  const named = {
    ...item,
    name: `Without ${nameOf(3)}`,
    data: { file: `${nameOf(3)}.csv`, importOptions: { sheet: 'S', decimal: 'comma' } },
  }
  expect(shown(named)).toMatchObject({ name: '', data: { file: '…', importOptions: { sheet: '…', decimal: 'comma' } } })
  expect(shown({ ...item, name: 'Main' })).toMatchObject({ name: 'Main', data: { file: 'panel.csv' } })
})

it('names are found however they are joined, but not inside other words', () => {
  const holds = nameFinder(['New York', 'Oman', 'ID', 'Georgia', '39'], ['sid'])
  const found = ['state_new_york', 'inOman', 'is_ID', 'georgialaw', '_Isid_39', 'sidoman']
  expect([...found, 'woman', 'id', 'lag39', 'sid', 'new'].filter(holds)).toEqual(found)
})

describe('draws', () => {
  const draws = bootstrapDraws(table, item.spec, 'conley-taber')
  const exported = (spec) => [...discloseDraws(draws, 'conley-taber', item.result, spec).statistic]

  /** Matches the nth draw, as the nth state by name, to the listed cluster whose contrast has the same rank. */
  function reidentified(statistics) {
    const controls = shown(item).result.tests['ferman-pinto'].groups.filter(({ treated }) => !treated)
    const byContrast = controls.toSorted((a, b) => a.w - b.w)
    const ranks = statistics.map((draw) => statistics.filter((other) => other < draw).length)
    return ranks.filter((rank, state) => byContrast[rank].size === 4 * (3 + state)).length
  }

  it('tell every state in the order of their names, and no longer once they are sorted', () => {
    expect(reidentified(exported(OPEN))).toBe(11)
    expect(exported(CLOSED)).toEqual(exported(OPEN).sort((a, b) => a - b))
    expect(reidentified(exported(CLOSED))).toBeLessThan(4)
  })

  it("do not give a hidden cluster's own figure", () => {
    const coarse = exported({ ...CLOSED, minClusterSize: 17 })
    expect(coarse.filter((draw) => draws.statistic.includes(draw))).toEqual([])
    exported(CLOSED).forEach((draw, place) => expect(Math.abs(coarse[place] - draw)).toBeLessThan(0.06))
  })

  it('keep each estimate with its statistic', () => {
    const pairs = ({ statistic, estimate }) => Array.from(statistic, (value, draw) => [value, estimate[draw]])
    const wild = bootstrapDraws(table, item.spec, 'wcr')
    expect(pairs(discloseDraws(wild, 'wcr', {}, CLOSED))).toEqual(
      pairs(wild).sort((a, b) => a[0] - b[0] || a[1] - b[1]),
    )
  })
})

describe('the library', () => {
  it('has the switch for an analysis', () => {
    expect(library.analyse(table, item.spec)).toEqual(worded(item.result))
    expect(library.analyse(table, item.spec, { confidential: true, minClusterSize: 17 })).toEqual(
      shown(item, 17).result,
    )
    expect(() => library.analyse(table, item.spec, { minClusterSize: 17 })).toThrow('confidential: true')
  })

  it('has it for a simulation, and for its partial results', async () => {
    const reported = []
    const input = { analysis: { ...item.spec, methods: ['cv3'] }, reps: 5 }
    const options = { threads: 1, onProgress: (progress) => reported.push(progress) }
    expect(JSON.stringify(await library.checkDesign(table, input, { threads: 1 }))).toMatch(MARK)
    const result = await library.checkDesign(table, input, { ...options, confidential: true })
    expect(reported.some(({ partial }) => partial)).toBe(true)
    expect(JSON.stringify([result, reported])).not.toMatch(MARK)
  })
})
