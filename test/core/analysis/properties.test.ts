import * as fc from 'fast-check'
import { expect, test } from 'vitest'
import { analyse } from '../../../src-core/analysis/analyse.ts'
import { createFitCache } from '../../../src-core/analysis/fit.ts'
import { METHOD_INFO } from '../../../src-core/inference/methods.ts'
import { Random } from '../../../src-core/numerics/random.ts'
import { endsOf, expectAnswered, expectClose } from '../support/checks.ts'
import { microRows, run, specFor, tableFrom, upTo } from '../support/samples.ts'

const ALL = METHOD_INFO.map(({ id }) => id).filter((id) => !/^(wre|anderson-rubin)/.test(id))
/** Their weights go to the rows in the order of the file. */
const BY_ROW = ['wr', 'wu']
const ENUMERATED = ALL.filter((id) => /^(classical|hc1|cv|wc|enum|donald|conley|andrews|ri-)/.test(id))
const FORMULA = 'y ~ d + x + c | g + t'
const OPTIONS = { weights: 'w', time: 't', draws: 128, wildWeights: 'rademacher', level: 0.8 }

/** Every method answers on one of these, and each is asked only those that must answer. */
const DESIGNS = [
  { rowsOf: (seed) => microRows(seed, 6, 4), applies: (id) => id !== 'andrews' },
  {
    rowsOf: (seed) => microRows(seed, 6, 6, 18, 3).map((row) => ({ ...row, d: +(row.g % 2 === 1 && row.t === 5) })),
    applies: () => true,
  },
]

async function forSeeds(methods, check) {
  for (const [place, { rowsOf, applies }] of DESIGNS.entries()) {
    const options = { ...OPTIONS, methods: methods.filter(applies) }
    await fc.assert(
      fc.property(fc.nat(), (seed) => void check(rowsOf(seed), options, new Random(seed))),
      { seed: 1 + place, numRuns: 2 },
    )
  }
}

/** Every method must answer, with the same p-value, and with the same interval once `toExpected` has mapped its ends. */
function expectSame(actual, expected, toExpected = (end) => end) {
  expect(actual.verdict).toMatchObject({ method: expected.verdict.method, grade: expected.verdict.grade })
  expect(Object.keys(actual.tests)).toEqual(Object.keys(expected.tests))
  for (const [id, answer] of Object.entries(expected.tests)) {
    expectAnswered(answer, id)
    expectAnswered(actual.tests[id], id)
    expectClose(actual.tests[id].p, answer.p, 1e-6)
    expectClose(endsOf(actual.tests[id].ci).map(toExpected), endsOf(answer.ci), 1e-5)
  }
}

test('the order of the rows does not matter', async () => {
  const methods = ALL.filter((id) => !BY_ROW.includes(id))
  await forSeeds(methods, (rows, options, random) => {
    const shuffled = Array.from(random.shuffle(Int32Array.from(upTo(rows.length))), (i) => rows[i])
    expectSame(run(shuffled, FORMULA, options), run(rows, FORMULA, options))
  })
})

test('units and origins do not matter', async () => {
  await forSeeds(ALL, (rows, options) => {
    const rescaled = rows.map((row) => ({
      ...row,
      y: 1e6 * row.y + 3e8,
      x: 1e-9 * row.x,
      c: 1e7 * (row.c + 1000),
      w: 1e4 * row.w,
    }))
    expectSame(run(rescaled, FORMULA, options), run(rows, FORMULA, options), (end) => end / 1e6)
  })
})

test('the names of the clusters do not matter', async () => {
  await forSeeds(ENUMERATED, (rows, options, random) => {
    const names = random.shuffle(Int32Array.from(upTo(6)))
    const renamed = rows.map((row) => ({ ...row, g: `state ${names[row.g]}` }))
    expectSame(run(renamed, FORMULA, options), run(rows, FORMULA, options))
  })
})

test('dummies give what absorbed effects give', async () => {
  await forSeeds(ALL, (rows, options) =>
    expectSame(
      run(rows, 'y ~ d + x + factor(g) + factor(t) + factor(job)', { ...options, feDof: 'full' }),
      run(rows, 'y ~ d + x | g + t + job', { ...options, feDof: 'full' }),
    ),
  )
})

test('testing r is testing zero on y - r d', async () => {
  await forSeeds(ALL, (rows, options) => {
    const shifted = rows.map((row) => ({ ...row, y: row.y - 0.7 * row.d }))
    expectSame(run(shifted, FORMULA, options), run(rows, FORMULA, { ...options, null: 0.7 }), (end) => end + 0.7)
  })
})

test('a result depends on the seed, and not on the other methods or on the cache', () => {
  const [table, cache] = [tableFrom(microRows(1, 14)), createFitCache()]
  const testsOf = (options, settings) => analyse(table, specFor(FORMULA, { draws: 199, ...options }), settings).tests
  const together = testsOf({ methods: ['pairs', 'wcu', 'wcr'] }, { cache })
  expectAnswered(together.wcr, 'wcr')
  expect(testsOf({ methods: ['wcr'] }).wcr).toEqual(together.wcr)
  expect(testsOf({ methods: ['wcr'], seed: 2 }, { cache }).wcr.ci).not.toEqual(together.wcr.ci)
  expect(testsOf({ methods: ['wcr'], where: 'g > 0' }, { cache })).toEqual(
    testsOf({ methods: ['wcr'], where: 'g > 0' }),
  )
})

test('the verdict does not look at the effect, or at the outcome beyond its noisiest cluster', async () => {
  await forSeeds(['cv1'], (rows, _, random) => {
    const other = rows.map((row) => ({ ...row, y: 50 * row.d + Math.sign(random.normal()) }))
    const plain = rows.map((row) => ({ ...row, y: Math.sign(random.normal()) }))
    expect(run(other, FORMULA, { methods: ['cv1'] }).verdict).toEqual(run(plain, FORMULA, { methods: ['cv1'] }).verdict)
  })
})
