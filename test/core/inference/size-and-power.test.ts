import { expect, test } from 'vitest'
import { runTest } from '../../../src-core/inference/method.ts'
import { methodById } from '../../../src-core/inference/methods.ts'
import { Random } from '../../../src-core/numerics/random.ts'
import { panelRows } from '../support/panels.ts'
import { examined, specFor, tableFrom, upTo } from '../support/samples.ts'

const REPS = 800
/** A test at the 10% level shows a wrong size in fewer replications than one at 5%. */
const ALPHA = 0.1
const MARGIN = 3 * Math.sqrt((ALPHA * (1 - ALPHA)) / REPS)
const settings = { alpha: ALPHA, tail: 'symmetric', draws: 199, wildWeights: 'auto', options: {}, purpose: 'decision' }

function rejectionRates(methods, panel, { formula = 'y ~ d | g + t', reps = REPS, ...options } = {}) {
  const spec = specFor(formula, { time: 't', cellSize: 'm', ...options })
  const rejections = methods.map(() => 0)
  for (const rep of upTo(reps)) {
    const { estimate } = examined(tableFrom(panelRows(rep, panel)), spec)
    const request = { estimate, nullValues: [spec.null], settings, random: () => new Random(rep) }
    methods.forEach((id, i) => (rejections[i] += runTest(methodById(id), request).p <= ALPHA))
  }
  return rejections.map((count) => count / reps)
}

const expectSize = (rate) => expect(Math.abs(rate - ALPHA), `rejected ${rate}`).toBeLessThan(MARGIN)

test('with like groups and persistent shocks, the tests that compare groups hold their size and Donald-Lang does not', () => {
  const [donaldLang, ...others] = rejectionRates(['donald-lang', 'residual', 'conley-taber', 'ri-beta', 'ri-t'], {
    groups: 40,
    serial: 0.8,
  })
  others.forEach(expectSize)
  expect(donaldLang).toBeGreaterThan(0.2)
})

test('Donald-Lang holds its size with independent cell errors', () => {
  rejectionRates(['donald-lang'], { groups: 4 }).forEach(expectSize)
})

test('Ferman-Pinto holds its size when the treated group is small, where the uncorrected bootstrap does not', () => {
  const [corrected, uncorrected] = rejectionRates(['ferman-pinto', 'residual'], {
    groups: 80,
    periods: 4,
    shock: 0.02,
    noise: 1,
    sizeOf: (g, t) => 50 + 3 * g + 5 * t,
  })
  expectSize(corrected)
  expect(uncorrected).toBeGreaterThan(0.2)
})

test('Ferman-Pinto holds its size with staggered starts', () => {
  const panel = {
    groups: 50,
    serial: 0.5,
    shock: 0.1,
    noise: 1,
    sizeOf: (g) => 40 + 4 * g,
    startOf: (g) => ({ 5: 2, 20: 4, 31: 4 })[g] ?? 9,
  }
  rejectionRates(['ferman-pinto', 'ferman-pinto-fgls'], panel, { weights: 'm' }).forEach(expectSize)
})

test('Andrews holds its size with one control and a long, stable past', () => {
  rejectionRates(['andrews'], {
    groups: 2,
    periods: 81,
    serial: 0.4,
    noise: 3,
    sizeOf: (g) => 1 + 99 * g,
    startOf: (g) => (g === 0 ? 79 : 99),
  }).forEach(expectSize)
})

const LONG = { groups: 40, periods: 10, startOf: (g) => (g === 0 ? 5 : 99) }

test('FGLS gains power under serial correlation, at the right size', () => {
  rejectionRates(['ferman-pinto-fgls'], { ...LONG, serial: 0.9 }).forEach(expectSize)
  const [plain, fgls] = rejectionRates(
    ['ferman-pinto', 'ferman-pinto-fgls'],
    { ...LONG, serial: 0.9, effect: 1.2 },
    { reps: 200 },
  )
  expect(fgls).toBeGreaterThan(plain + 0.2)
})

test('FGLS keeps its size when the shocks are a moving average instead', () => {
  rejectionRates(['ferman-pinto-fgls'], { ...LONG, moving: 0.9 }).forEach(expectSize)
})
