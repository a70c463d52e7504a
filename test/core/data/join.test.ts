import * as fc from 'fast-check'
import { describe, expect, it } from 'vitest'
import { Dictionary } from '../../../src-core/data/keys.ts'
import { applySteps } from '../../../src-core/data/steps.ts'
import { tableOf } from '../../../src-core/data/table.ts'
import { joinTables } from '../../../src-main/library-data.ts'
import { cellsOf, columnOf, contentsOf, makeTable, refusal } from './helpers.ts'

const labelled = (name, cells, valueLabels) => ({ ...columnOf(name, cells), valueLabels })

/** The second table's row number, from 1, for each row of the first. */
function partners(own, other, options = {}) {
  const key = (given) => (Array.isArray(given) ? columnOf('key', given) : given)
  const rows = cellsOf(key(other)).map((_, row) => row + 1)
  const second = tableOf([key(other), columnOf('row', rows)])
  return cellsOf(joinTables(tableOf([key(own)]), second, { on: ['key'], ...options }).table.column('row'))
}

it('a dictionary numbers values as a Map does, through its growth', () => {
  const dictionary = new Dictionary()
  const known = new Map()
  const values = Array.from(
    { length: 20_000 },
    (_, i) => [(i * 7919) % 5003, i / 8, 2 ** 40 * (i % 900), `t${i % 700}`][i % 4],
  )
  const codes = values.map((value) =>
    typeof value === 'string' ? dictionary.ofText(value) : dictionary.ofNumber(value),
  )
  expect(codes).toEqual(values.map((value) => known.get(value) ?? known.set(value, known.size + 1).size))
  expect([dictionary.ofNumber(NaN), dictionary.ofNumber(-0)]).toEqual([0, known.get(0)])
})

describe('a join', () => {
  it('gives each row what a search of the second table finds, or refuses repeats', async () => {
    const key = fc.record({
      state: fc.constantFrom('a', 'b', 'c', null),
      year: fc.constantFrom(1, 2, 2.5, -7, 1e12, null),
    })
    const tableFrom = (keys, more = {}) =>
      makeTable({ state: keys.map(({ state }) => state), year: keys.map(({ year }) => year), ...more })
    const same = (a, b) => a.state !== null && a.year !== null && a.state === b.state && a.year === b.year
    const property = fc.property(fc.array(key, { maxLength: 30 }), fc.array(key, { maxLength: 6 }), (some, others) => {
      const own = [{ state: 'z', year: 0 }, ...some]
      const other = [...others, own[0]]
      const run = () =>
        joinTables(tableFrom(own), tableFrom(other, { row: [...other.keys()] }), { on: ['state', 'year'] })
      if (other.some((a, i) => other.some((b, j) => i < j && same(a, b)))) return void expect(run).toThrow(/repeats/)
      const { table, report } = run()
      const found = own.map((row) => other.findIndex((candidate) => same(row, candidate)))
      expect(contentsOf(table)).toEqual({
        ...contentsOf(tableFrom(own)),
        row: found.map((row) => (row < 0 ? null : row)),
      })
      expect(report.matched).toBe(found.filter((row) => row >= 0).length)
      expect(report.unused.rows).toBe(other.filter((_, row) => !found.includes(row)).length)
      for (const { rows, withoutKey, listed } of [report.unmatched, report.unused]) {
        expect(listed.reduce((sum, entry) => sum + entry.rows, withoutKey)).toBe(rows)
      }
    })
    await fc.assert(property, { seed: 1, numRuns: 200 })
  })

  const people = makeTable({
    state: ['Ohio', 'Ohio', 'Iowa', 'Guam', 'Guam', null],
    year: [2001, 2002, 2002, 2001, 2002, 2001],
    law: [9, 9, 9, 9, 9, 9],
  })
  const laws = makeTable({ st: ['Ohio', 'Ohio', 'Iowa', 'Utah'], year: [2001, 2002, 2001, 2001], law: [0, 1, 0, 1] })
  const on = [{ column: 'state', other: 'st' }, 'year']

  it('says what did not match, a whole state once, and which names it changed', () => {
    const { table, notes } = joinTables(people, laws, { on, file: 'laws.csv' })
    expect(contentsOf(table)).toEqual({ ...contentsOf(people), law_2: [0, 1, null, null, null, null] })
    expect(notes).toEqual([
      'Matched 2 of 6 rows with "laws.csv".',
      'No match for 4 rows, kept with the new columns missing: state = "Iowa", year = 2002; state = "Guam"; 1 row with a missing key.',
      'Not used: 2 rows of "laws.csv": st = "Iowa", year = 2001; st = "Utah".',
      'Where a name was taken, the column of "laws.csv" has a new one: "law" as "law_2".',
    ])
  })

  it('keeps the filters, and counts only the rows that pass', () => {
    const ohio = applySteps(people, [{ type: 'filter', expression: 'state == "Ohio"' }])
    const { table, report } = joinTables(ohio, laws, { on })
    expect([table.keep, report.rows, report.matched]).toEqual([ohio.keep, 2, 2])
  })

  it('names repeated keys, even those that no row wants', async () => {
    const twice = makeTable({ state: ['Ohio', 'Utah', 'Utah', null, null], law: [1, 2, 3, 4, 5] })
    expect(await refusal(() => joinTables(people, twice, { on: ['state'] }))).toMatch(
      /repeats 1 key.*state = "Utah" \(2 rows\)\./,
    )
  })

  it('refuses where nothing matches, nothing is added, or a key is absent', async () => {
    expect(await refusal(() => partners(['Ohio'], ['OH']))).toMatch(/No row has a match.*"Ohio".*"OH"/)
    expect(await refusal(() => joinTables(people, makeTable({ year: [2001] }), { on: ['year'] }))).toMatch(
      /nothing to add/,
    )
    expect(await refusal(() => joinTables(people, laws, { on: ['state'] }))).toMatch(
      /no column named "state".*--on state=NAME/,
    )
  })

  it('brings labels along', () => {
    const region = { ...labelled('region', [1], { 1: 'Midwest' }), label: 'Census region' }
    const { table } = joinTables(people, tableOf([columnOf('state', ['Iowa']), region]), { on: ['state'] })
    expect(table.column('region')).toMatchObject({ label: 'Census region', valueLabels: { 1: 'Midwest' } })
  })

  it('reshapes a wide second table first', () => {
    const wide = makeTable({ state: ['Ohio', 'Iowa'], 2001: [5, 6], 2002: [7, 8] })
    const { table } = joinTables(people, wide, {
      on: ['state', 'year'],
      long: { stubs: [], bare: 'floor', name: 'year' },
    })
    expect(cellsOf(table.column('floor'))).toEqual([5, 7, 8, null, null, null])
  })
})

describe('keys that the two files write differently', () => {
  const STATES = { 1: 'Iowa', 2: 'Ohio' }

  it.each([
    ['numbers and digits with leading zeros', [6, 39, 7], ['39', '06', 'n/a'], [2, 1, null]],
    ['digits and numbers', ['06', 'x', null], [1, 6], [2, null, null]],
    ['codes that differ in a zero', ['01', '1'], ['1', '01'], [2, 1]],
    ['identifiers too long for a number', ['9007199254740993', '5'], [9007199254740992, 5], [null, 2]],
    ['labels and text', labelled('key', [2, 1, 3], STATES), ['Iowa', 'Ohio'], [2, 1, null]],
    ['labelled numbers and digits', labelled('key', [2, 1], STATES), ['01', '02'], [2, 1]],
    [
      'labels numbered differently',
      labelled('key', [1, 2], STATES),
      labelled('key', [1, 2], { 1: 'Ohio', 2: 'Utah' }),
      [null, 1],
    ],
    [
      'the same numbers in other words',
      labelled('key', [1, 2], STATES),
      labelled('key', [2, 1], { 1: 'IA', 2: 'OH' }),
      [2, 1],
    ],
    ['single and double precision', [0.1, 1 / 3].map(Math.fround), [1 / 3, 0.1], [2, 1]],
    ['a computed fraction', [0.1 + 0.2], [0.3], [1]],
    ['dates and text', ['date 2020-03-04'], ['soon', '04mar2020'], [2]],
    ['invisible differences', ['New\u00a0York'], ['New York'], [1]],
    ['missing keys, which never match', [null, 1], [null, 1, null], [null, 2]],
  ])('%s', (_name, own, other, expected) => {
    expect(partners(own, other)).toEqual(expected)
  })

  it('points out names that look alike, and matches them on request', () => {
    const own = ['St. Louis', 'Ames']
    const other = ['ST LOUIS', 'Ames']
    const { report } = joinTables(makeTable({ key: own }), makeTable({ key: other, x: [1, 2] }), { on: ['key'] })
    expect([report.matched, report.lookAlikes]).toEqual([1, ['"St. Louis" and "ST LOUIS"']])
    expect(partners(own, other, { lookAlikes: true })).toEqual([1, 2])
    expect(() => partners(own, [...other, 'AMES'], { lookAlikes: true })).toThrow(/repeats/)
  })

  it('refuses two spellings of one number, dates against numbers, and identifiers that lost digits', () => {
    expect(() => partners([1], ['01', '1'])).toThrow(/repeats/)
    expect(() => partners(['date 2020-01-01'], [2020])).toThrow(/year\(key\)/)
    const ids = Array.from({ length: 200 }, (_, i) => 20_000_001 + i)
    expect(() => partners(ids.map(Math.fround), ids)).toThrow(/lost their last digits/)
    expect(partners(ids, ids).at(-1)).toBe(200)
  })
})
