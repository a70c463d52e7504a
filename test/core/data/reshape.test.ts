import * as fc from 'fast-check'
import { describe, expect, it } from 'vitest'
import { setsToOffer } from '../../../src-core/data/combine/wide.ts'
import { applySteps } from '../../../src-core/data/steps.ts'
import { tableOf } from '../../../src-core/data/table.ts'
import { appendTables, reshapeLong } from '../../../src-main/library-data.ts'
import { cellsOf, columnOf, contentsOf, makeTable, read, refusal } from './helpers.ts'

const numbered = (names) => tableOf(names.map((name, place) => columnOf(name, [place])))

describe('reshaping', () => {
  it('puts every cell in the row of its unit and period', async () => {
    const cell = fc.option(fc.integer({ min: 0, max: 99 }))
    const years = fc.shuffledSubarray([1999, 2000, 2001, 2005], { minLength: 2 })
    const property = fc.property(
      years,
      years,
      fc.array(cell, { minLength: 24, maxLength: 24 }),
      (ofWage, ofHours, cells) => {
        const names = [...ofWage.map((year) => `wage${year}`), ...ofHours.map((year) => `hours_${year}`)]
        const wide = Object.fromEntries(names.map((name, i) => [name, cells.slice(3 * i, 3 * i + 3)]))
        const { table } = reshapeLong(makeTable({ id: ['a', 'b', 'c'], ...wide }), {
          stubs: ['wage', 'hours'],
          name: 'year',
        })
        const rows = [0, 1, 2].flatMap((row) =>
          [...new Set([...ofWage, ...ofHours])].sort().map((year) => ({ row, year })),
        )
        expect(contentsOf(table)).toEqual({
          id: rows.map(({ row }) => 'abc'[row]),
          year: rows.map(({ year }) => year),
          wage: rows.map(({ row, year }) => wide[`wage${year}`]?.[row] ?? null),
          hours: rows.map(({ row, year }) => wide[`hours_${year}`]?.[row] ?? null),
        })
      },
    )
    await fc.assert(property, { seed: 2, numRuns: 60 })
  })

  it.each([
    [
      'other variables with the same start',
      ['w2001', 'w2002', 'w2', 'w_total', 'w_growth2001'],
      ['w'],
      [2001, 2002],
      [0, 1],
    ],
    ['a longer stub that ends in a digit', ['w1', 'w2', 'w21', 'w22'], ['w', 'w2'], [1, 2], [0, 1]],
    ['waves past nine', ['w10', 'w9'], ['w'], [9, 10], [1, 0]],
    ['years first', ['2002 w', '2001_w'], ['w'], [2001, 2002], [1, 0]],
    ['brackets', ['w (2001)', 'w (2002)'], ['w'], [2001, 2002], [0, 1]],
    ['quarters', ['w2001q4', 'w2002q1', 'w_sum'], ['w'], ['2001q4', '2002q1'], [0, 1]],
    ['words', ['w_pre', 'w_post', 'weight'], ['w'], ['pre', 'post'], [0, 1]],
    ['bare years', ['2001', '2002'], [], [2001, 2002], [0, 1]],
    ["the World Bank's years", ['2001 [YR2001]', '2002 [YR2002]'], [], [2001, 2002], [0, 1]],
    ["R's years", ['X2001', 'X2002'], [], [2001, 2002], [0, 1]],
    ['dates', ['2/1/20', '1/22/20'], [], ['date 2020-01-22', 'date 2020-02-01'], [1, 0]],
    ['school years', ['2001-02', '2002-03'], [], ['2001-02', '2002-03'], [0, 1]],
  ])('reads %s', (_name, names, stubs, periods, values) => {
    const { table } = reshapeLong(numbered(names), { stubs, bare: stubs.length > 0 ? undefined : 'w', name: 't' })
    expect(contentsOf(table)).toMatchObject({ t: periods, w: values })
  })

  it('takes bare years as a file has them', async () => {
    const { table } = await read('state,2001,2002,2003\nOhio,1.5,2.5,..\nIowa,4,7,3\n')
    expect(cellsOf(reshapeLong(table, { bare: 'gdp', name: 'year' }).table.column('gdp'))).toEqual([
      1.5,
      2.5,
      null,
      4,
      7,
      3,
    ])
  })

  it('keeps labels, filters and single precision, and says what is absent or left', () => {
    const dose = (year, cells) => ({
      ...columnOf(`dose${year}`, cells),
      label: `Dose in ${year}`,
      valueLabels: { 9: 'Refused' },
    })
    const wide = tableOf([
      ...[dose(2001, [Math.fround(0.2), 9]), dose(2002, [1, Math.fround(0.7)])],
      ...['x2002', 'dose2003p'].map((name) => columnOf(name, [1, 2])),
    ])
    const filtered = applySteps(wide, [{ type: 'filter', expression: 'x2002 == 1' }])
    const { table, notes } = reshapeLong(filtered, { stubs: ['dose', 'x'], name: 'year' })
    expect(table.column('dose')).toMatchObject({ label: 'Dose', valueLabels: { 9: 'Refused' } })
    expect([...table.keep]).toEqual([1, 1, 0, 0])
    expect([...applySteps(table, [{ type: 'filter', expression: 'dose <= 0.2' }]).keep]).toEqual([1, 0, 0, 0])
    expect(notes.join(' ')).toMatch(/2 rows into 4 rows.*left as it is: "dose2003p".*"x" has no column for 2001/)
  })

  it.each([
    [['w1', 'w2'], { stubs: ['v'] }, /No column is named "v".*Use w for w1 and w2/],
    [['w1', 'w2', 't'], { stubs: ['w'] }, /second column named "t"/],
    [['w1', 'w2', 'w'], { stubs: ['w'] }, /second column named "w"/],
    [['w1', 'w01'], { stubs: ['w'] }, /"w1" and "w01" are both w in 1/],
    [['w1', 'w2'], { bare: 'v' }, /period alone/],
    [['w1', 'w2'], {}, /nothing to reshape/],
  ])('refuses %s with %o', async (names, settings, message) => {
    expect(await refusal(() => reshapeLong(numbered(names), { name: 't', ...settings }))).toMatch(message)
  })

  it.each([
    ['state wage2001 wage2002 hours_2001 hours_2002', ['wage', 'hours']],
    ['country 1999 2000', ['']],
    ['country X1999 X2000', ['']],
    ['id birth_year y2001 y2002', ['y']],
    ['state year y2001 y2002', []],
    ['id q1 q2 re74 re75', []],
    ['id pop2000', []],
  ])('is offered for "%s" as %j', (names, stubs) => {
    expect(setsToOffer(names.split(' ')).map(({ stub }) => stub)).toEqual(stubs)
  })
})

describe('appending', () => {
  const stacked = (first, second) => {
    const tables = [first, second].map((column) => tableOf([Array.isArray(column) ? columnOf('x', column) : column]))
    const { table, notes } = appendTables(tables[0], tables[1])
    return { column: table.column('x'), cells: cellsOf(table.column('x')), note: notes.at(1) }
  }
  const labelled = (cells, valueLabels) => ({ ...columnOf('x', cells), valueLabels })

  it('matches columns by name, and says which are in one file only', () => {
    const first = makeTable({ id: ['a', 'b'], wage: [1, 2], hours: [3, 4] })
    const second = makeTable({ Wage: [5], hrs: [6], id: ['a'] })
    const origin = { name: 'file', earlier: 'a.csv' }
    const { table, notes } = appendTables(first, second, {
      file: 'b.csv',
      pairs: [{ column: 'hours', other: 'hrs' }],
      origin,
    })
    expect(contentsOf(table)).toEqual({
      id: ['a', 'b', 'a'],
      wage: [1, 2, null],
      hours: [3, 4, 6],
      file: ['a.csv', 'a.csv', 'b.csv'],
      Wage: [null, null, 5],
    })
    expect(table.column('id').levels).toEqual(['a', 'b'])
    expect(notes.join(' ')).toMatch(/makes 3 rows.*Not in "b.csv".*"wage".*Only in.*"Wage".*look alike/)
    expect(() => appendTables(first, makeTable({ other: [1] }))).toThrow(/no column name in common/)
  })

  it('keeps one group where a code is text in one file and a number in the other', () => {
    expect(stacked(['06', '39'], [39, 6, 1])).toMatchObject({
      cells: ['06', '39', '39', '06', '01'],
      note: expect.stringMatching(/now holds text/),
    })
    expect(stacked(labelled([1], { 1: 'Ohio' }), ['Ohio']).cells).toEqual(['Ohio', 'Ohio'])
    expect(stacked([1.5], ['none']).column.whyNotNumber.problem).toMatch(/different kinds/)
    expect(stacked([null], ['date 2020-03-04'])).toMatchObject({ cells: [null, 'date 2020-03-04'], note: undefined })
  })

  it('pools value labels that agree, and goes by the labels where they do not', () => {
    expect(stacked(labelled([1], { 1: 'Iowa' }), labelled([2], { 2: 'Ohio' })).column.valueLabels).toEqual({
      1: 'Iowa',
      2: 'Ohio',
    })
    expect(stacked(labelled([1], { 1: 'Iowa' }), labelled([1], { 1: 'Ohio' }))).toMatchObject({
      cells: ['Iowa', 'Ohio'],
      note: expect.stringMatching(/labels as text/),
    })
    expect(stacked(labelled([500, 99], { 99: 'DK' }), labelled([700], { 99: 'Unknown' })).cells).toEqual([500, 99, 700])
  })

  it('makes one value of a fraction in single and in double precision', () => {
    expect(stacked([Math.fround(0.2)], [0.2]).cells).toEqual([0.2, 0.2])
  })
})
