import { expect, test } from 'vitest'
import { formatFormula, parseCombination, parseFormula } from '../../../src-core/model/formula.ts'
import { microRows, run } from '../support/samples.ts'

test.each([
  ['y~x+log(z + 1)+I(age^2)|state+year', 'y ~ x + log(z + 1) + I(age^2) | state + year'],
  ['y ~ a*b', 'y ~ a + b + a:b'],
  ['y ~ (a + b):c + c:a', 'y ~ c:a + b:c'],
  ['y ~ a*b - a - 1', 'y ~ 0 + b + a:b'],
  ['y ~ 1 | state', 'y ~ 1 | state'],
  ['`a ~ b` ~ `x + y` + I(s == "a | b")', '`a ~ b` ~ `x + y` + I(s == "a | b")'],
  ['y ~ d | state[year] + year', 'y ~ d + factor(state):year | state + year'],
])('%s', (text, expected) => expect(formatFormula(parseFormula(text))).toBe(expected))

test.each([
  ['y ~ x +', /no term/],
  ['y x', /needs an outcome/],
  ['y ~ log(x', /unmatched bracket/],
  ['y ~ age^2', /I\(age\^2\)/],
  ['y ~ x + tax-rate', /backticks/],
  ['y ~ x | state | d ~ z', /instruments/],
])('%s is refused', (text, message) => expect(() => parseFormula(text)).toThrow(message))

test('a combination is read with its signs', () => {
  expect(parseCombination('-x + 2.5*`a b` - 1e-7*z')).toEqual({
    param: ['x', '`a b`', 'z'],
    combination: [-1, 2.5, -1e-7],
  })
  expect(() => parseCombination('x * y')).toThrow(/x1 - 2\*x2/)
})

test.each([
  ['y ~ x + factor(t)', ['(Intercept)', 'x', 't=1', 't=2']],
  ['y ~ x + factor(t, ref = 1)', ['(Intercept)', 'x', 't=0', 't=2']],
  ['y ~ x + factor(t) - 1', ['x', 't=0', 't=1', 't=2']],
  ['y ~ x + factor(t):c | g', ['x', 't=0:c', 't=1:c', 't=2:c']],
  ['y ~ x + factor(t):x | g', ['x', 't=1:x', 't=2:x']],
])('%s has the coefficients that R would give it', (formula, names) => {
  expect(run(microRows(1), formula, { methods: ['cv1'] }).coefficients.map(({ name }) => name)).toEqual(names)
})
