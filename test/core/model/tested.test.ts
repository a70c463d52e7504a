// Which coefficient a name stands for, and from which level it is measured.
import { expect, test } from 'vitest'
import { namesLevel } from '../../../src-core/model/coding.ts'
import { parseCombination } from '../../../src-core/model/formula.ts'
import { expectClose } from '../support/checks.ts'
import { microRows, run, upTo } from '../support/samples.ts'

const rows = microRows(1, 6, 3, 9, 1)
const analysed = (formula, options, data = rows) => run(data, formula, { methods: ['cv1'], ...options })
const namesIn = (formula, data) => analysed(formula, {}, data).coefficients.map(({ name }) => name)

test.each([
  ['2.0', 2, true],
  ['2.5', 2, false],
  ['', 0, false],
  ['2.0', '2', false],
  [String(Math.fround(0.1)), 0.1, true],
  ['16777216', 16777217, false],
])('"%s" names the level %j: %s', (text, id, expected) => {
  expect(namesLevel(text, { id, label: 'A label' })).toBe(expected)
})

test('the most frequent level can be the base', () => {
  const data = rows.map((row) => ({ ...row, level: row.job < 1 ? 0 : row.job < 7 ? 1 : 2 }))
  expect(namesIn('y ~ x + ib(freq).level', data)).toEqual(['(Intercept)', 'x', 'level=0', 'level=2'])
})

test('a slope by two levels keeps both, unless a fixed effect absorbs the variable', () => {
  const data = rows.map((row) => ({ ...row, late: +(row.t > 0), size: row.g + 1 }))
  expect(namesIn('y ~ x + factor(late):c | g', data)).toEqual(['x', 'late=0:c', 'late=1:c'])
  expect(namesIn('y ~ x + factor(late):size | g', data)).toEqual(['x', 'late=1:size'])
})

test.each([
  ['a name given twice', 'y ~ x + c', ['x', 'x'], /named twice/],
  ['an unknown name', 'y ~ x + c', ['w'], /"w" is not among the coefficients/],
  ['a sum of which one part is absent', 'y ~ x + c', ['c.(x w)'], /not among the coefficients/],
  ['a level measured from another base', 'y ~ x + factor(t):c', ['ib1.t#c.c'], /not among the coefficients/],
])('%s is refused as the coefficient to test', (_, formula, param, cause) => {
  expect(() => analysed(formula, { param })).toThrow(cause)
})

test('multipliers with exponents are read whole, and a name that ends like one is left alone', () => {
  expect(parseCombination('12.75e-10 * a - .25E+02*b + x1e-2*c')).toEqual({
    param: ['a', 'b', 'x1e', 'c'],
    combination: [12.75e-10, -25, 1, -2],
  })
})

test('a cell size of zero is refused', () => {
  expect(() => analysed('y ~ x', { cellSize: 'job' })).toThrow(/"job" is zero or negative/)
})

test('aggregation averages the dummies of an effect that varies within cells', () => {
  const data = microRows(1, 8, 3, 18, 3).map((row) => ({ ...row, kind: row.job % 3 }))
  const options = { time: 't', weights: 'w', aggregate: true }
  const [absorbed, written] = ['y ~ d | g + t + kind', 'y ~ d + factor(kind) | g + t'].map((formula) =>
    analysed(formula, options, data),
  )
  expectClose([absorbed.estimate, absorbed.tests.cv1.se], [written.estimate, written.tests.cv1.se])
})

test('aggregation refuses what it cannot average', () => {
  const options = { time: 't', aggregate: true }
  expect(() => analysed('y ~ x', { ...options, cluster: ['g', 'job'] })).toThrow(/second clustering/)
  const many = upTo(1010).map((i) => ({ y: Math.sin(i * i), x: Math.cos(i), g: i % 4, t: i % 3, pair: i >> 1 }))
  expect(() => analysed('y ~ x | pair', options, many)).toThrow(/cannot be averaged/)
})
