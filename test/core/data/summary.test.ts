import { expect, it } from 'vitest'
import { deriveTable } from '../../../src-core/data/derive.ts'
import { gridSlice } from '../../../src-core/data/grid.ts'
import { suggestRoles } from '../../../src-core/data/suggest.ts'
import { distinctValues, summariseColumn } from '../../../src-core/data/summary.ts'
import { tableOf } from '../../../src-core/data/table.ts'
import { columnOf, makeTable } from './helpers.ts'

const table = tableOf([
  columnOf('x', [4, 1, null, 1, 10]),
  columnOf('wave', ['wave 10', 'wave 2', 'wave 2', null, 'pilot']),
  {
    name: 'sex',
    kind: 'number',
    values: Float64Array.of(2, 1, 2, Math.fround(0.1), 1),
    valueLabels: { 1: 'male', 2: 'female' },
  },
])
const filtered = deriveTable(table, [], 'x < 10')

it('summarises numbers', () => {
  const { numbers, ...counts } = summariseColumn(table, 'x')
  expect(counts).toMatchObject({ rows: 5, missing: 1, distinct: 3 })
  expect(counts.commonest[0]).toEqual({ value: 1, label: '1', count: 2 })
  expect(numbers).toMatchObject({ mean: 4, sd: Math.sqrt(18), min: 1, q1: 1, median: 2.5, q3: 5.5, max: 10 })
  expect(numbers!.histogram.flatMap((count, bin) => (count ? `${bin}:${count}` : []))).toEqual(['0:2', '6:1', '19:1'])
})

it('summarises only the kept rows, and copes with none', () => {
  expect(summariseColumn(filtered, 'wave')).toMatchObject({ rows: 3, missing: 1, distinct: 2, numbers: undefined })
  expect(summariseColumn(deriveTable(table, [], '0'), 'x')).toMatchObject({ rows: 0, distinct: 0, numbers: undefined })
})

it('lists distinct values in natural order, and searches their labels', () => {
  expect(distinctValues(table, 'wave').values.map(({ value }) => value)).toEqual(['pilot', 'wave 2', 'wave 10'])
  expect(distinctValues(table, 'sex', { search: 'MALE', limit: 1 })).toEqual({
    total: 2,
    values: [{ value: 1, label: 'male', count: 2 }],
  })
})

it('slices the grid over all rows or the kept ones', () => {
  const request = { start: 1, count: 3, columns: ['x', 'sex'] }
  expect(gridSlice(filtered, request)).toMatchObject({
    total: 5,
    kept: [true, false, true],
    columns: [{ cells: ['1', null, '1'] }, { cells: ['male', 'female', '0.1'] }],
  })
  expect(gridSlice(filtered, { ...request, keptOnly: true })).toMatchObject({ total: 3, rows: [1, 3] })
  expect(gridSlice(table, { ...request, start: 99 }).rows).toEqual([])
})

it('suggests clusters and periods by name and by content', () => {
  const column = (cell: (row: number) => number | string) => Array.from({ length: 60 }, (_, row) => cell(row))
  const roles = suggestRoles(
    makeTable({
      id: column((row) => row),
      state_gdp: column((row) => (row % 6) + 0.5),
      Bundesland: column((row) => `Land ${row % 6}`),
      schoolId: column((row) => row % 12),
      Jahr: column((row) => 1990 + (row % 5)),
      female: column((row) => row % 2),
    }),
  )
  expect(roles).toEqual({ cluster: ['schoolId', 'Bundesland'], time: ['Jahr'] })
})
