import { describe, expect, it } from 'vitest'
import { deriveTable } from '../../../src-core/data/derive.ts'
import { evaluateExpression } from '../../../src-core/data/expression.ts'
import { computedColumn, filterExpression } from '../../../src-core/data/expression/compose.ts'
import { tableOf } from '../../../src-core/data/table.ts'
import { cellsOf, columnOf, read, refusal } from './helpers.ts'

const table = tableOf([
  columnOf('x', [1, 2, null]),
  columnOf('Größe.cm', [3, 4, 5]),
  columnOf('a `b`', [0, 1, 0]),
  columnOf('state', ['Ohio', 'Say "hi"\\', null]),
  columnOf('day', ['date 2019-12-31', 'date 2020-03-04', null]),
  { name: 'race', kind: 'number', values: Float64Array.of(1, 2, 1), valueLabels: { 1: 'white', 2: 'black' } },
])
const evaluate = (text: string) => cellsOf(evaluateExpression(text, table))

describe('expressions', () => {
  it.each([
    ['1 + 2 * 3', 7],
    ['-2^2', -4],
    ['(-2)^2', 4],
    ['2^3^2', 512],
    ['2 ** -1 * 4', 2],
    ['8 / 4 / 2 - 1 - 1', -1],
    ['1 | 1 & 0', 1],
    ['!2 == 1', 1],
    ['!0 & 0', 0],
    ['1 + 1 == 2 && TRUE', 1],
    ['1e3 + .5', 1000.5],
    ['mod(-1, 3)', 2],
    ['log(exp(2)) + sqrt(abs(-9))', 5],
  ])('reads %s as in R', (text, value) => expect(evaluate(text)).toEqual([value, value, value]))

  it.each([
    ['x * Größe.cm + `a ``b```', [3, 9, null]],
    ['x^0', [1, 1, null]],
    ['x > 1', [0, 1, null]],
    ['!x', [0, 0, null]],
    ['log(x - 1)', [null, 0, null]],
    ['1 / (x - 2)', [-1, null, null]],
    ['missing(x) | x > 1', [0, 1, 1]],
    ['!missing(x, state) & x > 1', [0, 1, 0]],
    ['x > 1 & 1', [0, 1, null]],
    ['state == "Ohio"', [1, 0, null]],
    ["state != 'Iowa'", [1, 1, null]],
    ['state < "P"', [1, 0, null]],
    ['race == "black"', [0, 1, 0]],
    ['inlist(x, 2, 7)', [0, 1, null]],
    ['!state %in% c("Ohio", "Iowa")', [0, 1, null]],
    ['inrange(Größe.cm, 4, 5)', [0, 1, 1]],
    ['ifelse(x > 1, Größe.cm, NA)', [null, 4, null]],
    ['ifelse(x > 1, "late", state)', ['Ohio', 'late', null]],
    ['max(x, 1.5)', [1.5, 2, null]],
    ['day >= "2020-01-01"', [0, 1, null]],
    ['day == "4 March 2020"', [0, 1, null]],
    ['date("1899-12-30") + 43893 + x', ['date 2020-03-04', 'date 2020-03-05', null]],
    ['day + 1', ['date 2020-01-01', 'date 2020-03-05', null]],
    ['day - "2020-01-01"', [-1, 63, null]],
    ['year(day) * 10 + quarter(day)', [20194, 20201, null]],
    ['month(day) * 100 + day(day)', [1231, 304, null]],
  ])('evaluates %s row by row', (text, cells) => expect(evaluate(text)).toEqual(cells))

  it('returns a bare column as it is', () => expect(evaluateExpression(' race ', table)).toBe(table.column('race')))

  it.each([
    ['', /empty/],
    ['wage + 1', /no column named "wage"/],
    ['X + 1', /did you mean "x"/],
    ['x +', /cannot be read/],
    ['(x', /cannot be read/],
    ['x x', /operator or a value is missing/],
    ['x = 1', /Write ==/],
    ['0 < x < 2', /chained/],
    ['!x * 2', /R and Stata read/],
    ['x != .', /Use missing\(x\)/],
    ['state + 1', /"state" holds text/],
    ['state == 1', /in quotes/],
    ['race == "blak"', /none of them has the label "blak"/],
    ['day > 2020', /year\(day\)/],
    ['day > "03/04/2020"', /year first/],
    ['year(x)', /needs a date/],
    ['log(x, 2)', /log\(x\)/],
    ['constructor("return 1")', /no function named "constructor"/],
    ['process.exit(1)', /no function named/],
    ['x["constructor"]', /cannot be read/],
  ])('refuses %s', async (text, message) => expect(await refusal(() => evaluate(text))).toMatch(message))

  it('limits nesting, but not the length of a chain', async () => {
    for (const text of ['('.repeat(5000) + 'x', '-'.repeat(5000) + 'x', 'abs('.repeat(5000), 'x^'.repeat(5000) + 'x']) {
      expect(await refusal(() => evaluate(text))).toMatch(/nested more than 100 deep/)
    }
    expect(evaluate(new Array(20_000).fill('x').join('+'))).toEqual([20_000, 40_000, null])
  })

  it('does not order unread numbers or dates by their spelling', async () => {
    const imported = (await read('day,zip\n03/04/2020,007\n04/03/2020,010\n')).table
    expect(await refusal(() => evaluateExpression('day > "2020-01-01"', imported))).toMatch(/--date-order/)
    expect(await refusal(() => evaluateExpression('zip == 7', imported))).toMatch(/leading zeros/)
    expect(cellsOf(evaluateExpression('zip == "007"', imported))).toEqual([1, 0])
  })

  it('composes expressions that survive odd names and values', () => {
    expect(evaluate(computedColumn('interaction', ['x', 'a `b`']).expression)).toEqual([0, 2, null])
    expect(evaluate(filterExpression('state', 'one-of', ['Say "hi"\\']))).toEqual([0, 1, null])
    expect(evaluate(filterExpression('x', 'none-of', [-1, 2]))).toEqual([1, 0, null])
    expect(evaluate(filterExpression('day', 'between', ['2020-01-01', '2020-12-31']))).toEqual([0, 1, null])
  })
})

describe('deriveTable', () => {
  it('defines in order, may replace a column, and drops rows where the filter is missing', () => {
    const derived = deriveTable(table, ['x = x * 10', '`x = big` = x >= 20'], 'x > 0')
    expect(cellsOf(derived.column('x = big'))).toEqual([0, 1, null])
    expect([...derived.keep!]).toEqual([1, 1, 0])
    expect([...deriveTable(derived, [], 'race == 1').keep!]).toEqual([1, 0, 0])
    expect(cellsOf(table.column('x'))).toEqual([1, 2, null])
  })

  it('loads no column until one is asked for, yet finds mistakes at once', async () => {
    const loaded: string[] = []
    const watched = { ...table, column: (name: string) => (loaded.push(name), table.column(name)) }
    const derived = deriveTable(watched, ['a = x + 1', 'b = race + 1'])
    derived.column('a')
    derived.column('a')
    expect(loaded).toEqual(['x'])
    expect(await refusal(() => deriveTable(table, ['a = nope']))).toMatch(/no column named "nope"/)
    expect(await refusal(() => deriveTable(table, ['x == 1']))).toMatch(/name = expression/)
  })
})
