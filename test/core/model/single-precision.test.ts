import * as fc from 'fast-check'
import { expect, test } from 'vitest'
import { numberText } from '../../../src-core/data/column.ts'
import { evaluateExpression } from '../../../src-core/data/expression.ts'
import { Random } from '../../../src-core/numerics/random.ts'
import { cellsOf, makeTable } from '../data/helpers.ts'
import { run, upTo } from '../support/samples.ts'

const { fround, log, exp } = Math

function singleRows(seed: number, perCell = 1) {
  const random = new Random('single', seed)
  return upTo(48 * perCell).map((i) => {
    const g = i % 8
    const t = (i >> 3) % 6
    const pop = exp(15 + 0.1 * g + 0.02 * random.normal())
    const gdp = exp(25 + 0.1 * g + 0.02 * random.normal())
    const stored = {
      pop,
      gdp,
      lpop: log(pop),
      lgdp: log(gdp),
      lgdppc: log(gdp / pop),
      near: log(gdp / pop) + 1e-4 * random.normal(),
      when: 2000.1 + 3 * t + random.uniform(),
      dose: 0.1 * (1 + (i % 3)),
      w: exp(2 * random.normal()),
      y: random.normal(),
    }
    const singles = Object.entries(stored).map(([name, value]) => [name, fround(value)])
    return { ...Object.fromEntries(singles), g, t, d: +(g < 4 && t > 2) }
  })
}

const collinearIn = (rows, right: string, options = {}) =>
  run(rows, `y ~ d + ${right} | g + t`, { methods: ['cv1'], ...options }).collinear

test.each([
  ['lgdp + lpop + lgdppc', {}, 'lgdppc'],
  ['lgdppc + lgdp + lpop', { weights: 'w' }, 'lpop'],
  ['lgdp + lpop + lgdppc', { aggregate: true, time: 't' }, 'lgdppc'],
  ['log(gdp) + log(pop) + lgdppc', {}, 'lgdppc'],
  ['lgdppc + gap', { define: ['gap = 100 * (lgdp - lpop)'] }, 'gap'],
  ['lgdp:w + lpop:w + lgdppc:w', {}, 'lgdppc:w'],
  ['lgdp:d + lpop:d + lgdppc:d', {}, 'lgdppc:d'],
])('%s %j is collinear at single precision', (right, options, dropped) => {
  for (const seed of upTo(4)) expect(collinearIn(singleRows(seed, 1 + 3 * seed), right, options)).toEqual([dropped])
})

test.each(['lgdp + lpop + near', 'when + I(when^2) + I(when^3)', 'gdp + pop + lgdp + lpop'])('%s is not', (right) => {
  for (const seed of upTo(4)) expect(collinearIn(singleRows(seed, 1 + 3 * seed), right)).toEqual([])
})

test('a tested regressor that is collinear at single precision is refused', () => {
  expect(() => run(singleRows(1), 'y ~ lgdppc + lgdp + lpop | g + t')).toThrow(/not identified/)
})

test('levels are named as they were typed', () => {
  for (const reference of [0.2, fround(0.2)]) {
    const { coefficients } = run(singleRows(1), `y ~ d + factor(dose, ref = ${reference}) | g`, { methods: ['cv1'] })
    expect(coefficients.map(({ name }) => name)).toEqual(['d', 'dose=0.1', 'dose=0.3'])
  }
})

test.each([
  ['dose <= 0.2', [1, 1, 0]],
  ['dose < 0.2', [1, 0, 0]],
  ['0.7 <= dose', [0, 0, 1]],
  ['dose == 0.2', [0, 1, 0]],
  ['dose == 0.20000000298023224', [0, 1, 0]],
  ['dose == 0.2000001', [0, 0, 0]],
  ['dose == typed', [1, 1, 1]],
  ['dose == next', [0, 0, 0]],
  ['inlist(dose, 0.1, 0.7)', [1, 0, 1]],
  ['inrange(dose, 0.1, 0.2)', [1, 1, 0]],
  ['100 * dose <= 20', [1, 1, 0]],
  ['abs(dose - 0.3) == 0.1', [0, 1, 0]],
  ['ifelse(dose > 0.5, 0, dose) == 0.2', [0, 1, 0]],
  ['half == 0.50000001', [0, 0, 0]],
  ['large < 2000000001', [1, 1, 0]],
])('%s is judged at the stored precision', (condition, expected) => {
  const typed = [0.1, 0.2, 0.7]
  const dose = typed.map(fround)
  const next = Array.from(
    new Float32Array(new Int32Array(Float32Array.from(dose).buffer).map((bits) => bits + 1).buffer),
  )
  const table = makeTable({ typed, dose, next, half: [0.5, 1.25, 3], large: [1e9, 2e9, 3e9] })
  expect(cellsOf(evaluateExpression(condition, table))).toEqual(expected)
})

test('the text of a single-precision number names no other', async () => {
  const single = fc.float({ noNaN: true, noDefaultInfinity: true }).filter((value) => value !== 0)
  await fc.assert(
    fc.property(single, (value) => fround(Number(numberText(value))) === value),
    { seed: 1, numRuns: 1000 },
  )
})
