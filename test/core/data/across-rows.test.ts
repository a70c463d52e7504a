import * as fc from 'fast-check'
import { describe, expect, it } from 'vitest'
import { deriveTable, withFilter } from '../../../src-core/data/derive.ts'
import { tableOf } from '../../../src-core/data/table.ts'
import { addGroupMean, addLag, addRecoded } from '../../../src-main/library-data.ts'
import { cellsOf, columnOf, makeTable } from './helpers.ts'

const made = ({ table }) => cellsOf(table.column('new'))
const tableFrom = (rows) =>
  makeTable(Object.fromEntries(Object.keys(rows[0]).map((name) => [name, rows.map((row) => row[name])])))
const value = fc.option(fc.integer({ min: -9, max: 9 }))

describe('group means', () => {
  it('equal the sums written out, with weights, filters and the own row left out', async () => {
    const row = fc.record({ g: fc.option(fc.nat(2)), h: fc.nat(1), x: value, w: fc.option(fc.nat(3)), ok: fc.nat(3) })
    const property = fc.property(fc.array(row, { minLength: 1, maxLength: 30 }), fc.boolean(), (rows, leaveOut) => {
      const table = withFilter(tableFrom(rows), 'ok > 0')
      const means = made(addGroupMean(table, { name: 'new', column: 'x', by: ['g', 'h'], weights: 'w', leaveOut }))
      const expected = rows.map((own, i) => {
        const peers = rows.filter(
          (r, j) => r.g === own.g && r.h === own.h && r.ok && r.x !== null && r.w && !(leaveOut && i === j),
        )
        if (own.g === null || !own.ok || peers.length === 0) return null
        return expect.closeTo(peers.reduce((sum, r) => sum + r.w * r.x, 0) / peers.reduce((sum, r) => sum + r.w, 0), 10)
      })
      expect(means).toEqual(expected)
    })
    await fc.assert(property, { seed: 3, numRuns: 100 })
  })

  it('of a constant are that constant exactly, also as an expression', () => {
    const table = deriveTable(makeTable({ g: ['a', 'a', 'a'], x: [0.1, 0.1, 0.1] }), ['new = x - group_mean(x, g)'])
    expect(made({ table })).toEqual([0, 0, 0])
  })
})

describe('lags', () => {
  const LAG = { name: 'new', column: 'x', by: ['id'], time: 't', periods: 1 }
  const ofOneUnit = (t, options = {}) =>
    addLag(makeTable({ id: t.map(() => 'a'), t, x: t.map((_, row) => row + 1) }), { ...LAG, ...options })

  it('go by unit and time, in any order of rows and with any gaps', async () => {
    const row = fc.record({ id: fc.constantFrom('a', 'b', null), t: fc.option(fc.nat(6)), x: value })
    const panel = fc.uniqueArray(row, { selector: ({ id, t }) => `${id} ${t}` })
    const property = fc.property(panel, fc.constantFrom(1, 2, -1), (some, periods) => {
      const rows = [...[0, 1, 2].map((t) => ({ id: 'z', t, x: t })), ...some]
      const source = (own) => rows.find(({ id, t }) => id && id === own.id && own.t !== null && t === own.t - periods)
      const table = tableFrom(rows)
      expect(made(addLag(table, { ...LAG, periods }))).toEqual(rows.map((own) => source(own)?.x ?? null))
      expect(made({ table: deriveTable(table, [`new = lead(x, ${-periods}, t, id)`]) })).toEqual(
        made(addLag(table, { ...LAG, periods })),
      )
    })
    await fc.assert(property, { seed: 4, numRuns: 100 })
  })

  it.each([
    ['biennial waves', [2000, 2002, 2006]],
    ['years that turn biennial', [2000, 2001, 2003]],
    ['month ends', ['date 2020-01-31', 'date 2020-02-29', 'date 2020-04-30']],
    ['yearly dates', ['date 2019-01-01', 'date 2020-01-01', 'date 2022-01-01']],
    ['weeks', ['date 2020-01-06', 'date 2020-01-13', 'date 2020-01-27']],
    ['months as numbers', [200112, 200201, 200203]],
    ['quarters as fractions', [2001.75, 2002, 2002.5]],
    ['fiscal years as text', ['FY99', 'FY00', 'FY02']],
  ])('never reach across a gap in %s, unless told to', (_name, t) => {
    expect(made(ofOneUnit(t))).toEqual([null, 1, null])
    expect(made(ofOneUnit(t, { consecutive: true }))).toEqual([null, 1, 2])
  })

  it('say how long a period is and how many rows follow a gap', () => {
    expect(ofOneUnit([2000, 2002, 2006]).notes.join(' ')).toMatch(
      /missing in 2 rows.*For 1 row.*absent.*One period of "t" is 2\./,
    )
    expect(() => ofOneUnit([2000, 2002, 2005])).toThrow(/No row has one of the same unit 1 period before/)
  })

  it('take a value that a unit and period share, and refuse one that they do not', () => {
    const people = makeTable({ id: ['a', 'a', 'a'], t: [1, 1, 2], law: ['no', 'no', 'yes'], x: [1, 2, 3] })
    expect(made(addLag(people, { ...LAG, column: 'law' }))).toEqual([null, null, 'no'])
    expect(() => addLag(people, LAG)).toThrow(/id = "a", t = 1, and they differ in "x"/)
    expect(made(addLag(withFilter(people, 'x != 1'), LAG))).toEqual([null, null, 2])
  })

  it.each(['lag(x, t, t, id)', 'lag(x, 1.5, t, id)', 'lag(x, 1, 2, id)', 'lag(x, 1)', 'group_mean(x, 1)'])(
    'refuse %s',
    (text) => {
      const table = makeTable({ id: ['a', 'a'], t: [1, 2], x: [1, 2] })
      expect(() => deriveTable(table, [`new = ${text}`]).column('new')).toThrow(/Write it as/)
    },
  )
})

describe('recoding', () => {
  const recode = (column, rules) =>
    addRecoded(tableOf([Array.isArray(column) ? columnOf('x', column) : column]), {
      name: 'new',
      column: 'x',
      ...rules,
    })
  const pairs = (...list) => ({ values: list.map(([from, to]) => ({ from, to })) })

  it.each([
    ['a swap', [1, 2, 3, null], pairs([1, 2], [2, 1]), [2, 1, 3, null]],
    ['to and from missing', [-99, null, 5], pairs([-99, null], [null, 0]), [null, 0, 5]],
    ['words to numbers', ['yes', 'no', null], pairs(['yes', 1], ['no', 0]), [1, 0, null]],
    ['a word among digits', ['none', '12'], pairs(['none', 0]), [0, 12]],
    ['all others', ['a', 'b', null], { ...pairs(['a', 1]), others: 0 }, [1, 0, null]],
    ['numbers to words', [1, 2], pairs([1, 'one']), ['one', '2']],
    ['single precision', [0.1, 0.7].map(Math.fround), { ...pairs([0.1, 1]), ranges: [{ least: 0.7, to: 2 }] }, [1, 2]],
    [
      'ranges',
      [17, 18, 65],
      {
        ranges: [
          { below: 18, to: 'child' },
          { least: 18, below: 65, to: 'adult' },
        ],
        others: null,
      },
      ['child', 'adult', null],
    ],
    ['a date', ['date 1900-01-01', 'date 2020-03-04'], pairs(['1900-01-01', null]), [null, 'date 2020-03-04']],
  ])('%s', (_name, cells, rules, expected) => {
    expect(made(recode(cells, rules))).toEqual(expected)
  })

  it('moves labels with their values, and drops those of pooled ones', () => {
    const column = { ...columnOf('x', [1, 2, 3, 4]), label: 'Party', valueLabels: { 1: 'A', 2: 'B', 3: 'C', 4: 'D' } }
    const { label, valueLabels } = recode(column, pairs(['A', 0], [2, 1], [3, 1])).table.column('new')
    expect([label, valueLabels]).toEqual(['Party', { 0: 'A', 4: 'D' }])
  })

  it('refuses a forgotten word, overlapping ranges and a value listed twice, and notes one that is absent', () => {
    expect(() => recode(['yes', 'maybe'], pairs(['yes', 1]))).toThrow(/"maybe" in "x" has no new value/)
    expect(() =>
      recode([1], {
        ranges: [
          { below: 5, to: 1 },
          { least: 4, to: 2 },
        ],
      }),
    ).toThrow(/overlap/)
    expect(() => recode([1], pairs([1, 2], [1, 3]))).toThrow(/listed twice/)
    expect(recode([1, 2], pairs([1, 0], [7, 0])).notes).toEqual([
      'Recoded 1 row, and left 1 row as before.',
      'Not found in "x": 7.',
    ])
  })
})
