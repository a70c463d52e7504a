import * as fc from 'fast-check'
import { expect, test } from 'vitest'
import { analyse } from '../../../src-core/analysis/analyse.ts'
import { createFitCache } from '../../../src-core/analysis/fit-cache.ts'
import { METHOD_INFO } from '../../../src-core/inference/methods.ts'
import { Random } from '../../../src-core/numerics/random.ts'
import { expectClose } from '../support/checks.ts'
import { microRows, run, specFor, tableFrom, upTo } from '../support/samples.ts'

const ALL = METHOD_INFO.map(({ id }) => id)
/** Their weights go to the rows in the order of the file. */
const BY_ROW = ['wr', 'wu']
const ENUMERATED = ALL.filter((id) => /^(classical|hc1|cv|wc|enum|donald|conley|ri-)/.test(id))
const FORMULA = 'y ~ d + x + c | g + t'
const OPTIONS = { weights: 'w', time: 't', draws: 128, wildWeights: 'rademacher', level: 0.8 }

const forSeeds = (check) =>
  fc.assert(
    fc.property(fc.nat(), (seed) => void check(microRows(seed, 6, 4), new Random(seed))),
    { seed: 1, numRuns: 4 },
  )

/** Every p-value and interval must agree, the intervals after multiplying by `factor`. */
function expectSame(actual, expected, factor = 1) {
  expect(actual.verdict).toMatchObject({ method: expected.verdict.method, grade: expected.verdict.grade })
  for (const [id, answer] of Object.entries(expected.tests)) {
    expect('p' in actual.tests[id], id).toBe('p' in answer)
    if (!('p' in answer)) continue
    expectClose(actual.tests[id].p, answer.p, 1e-6)
    expectClose(
      actual.tests[id].ci.flat().map((end) => (end === null ? 0 : end / factor)),
      answer.ci.flat().map((end) => end ?? 0),
      1e-5,
    )
  }
}

test('the order of the rows does not matter', () => {
  const options = { ...OPTIONS, methods: ALL.filter((id) => !BY_ROW.includes(id)) }
  forSeeds((rows, random) => {
    const shuffled = Array.from(random.shuffle(Int32Array.from(upTo(rows.length))), (i) => rows[i])
    expectSame(run(shuffled, FORMULA, options), run(rows, FORMULA, options))
  })
})

test('units and origins do not matter', () => {
  const options = { ...OPTIONS, methods: ALL }
  forSeeds((rows) => {
    const rescaled = rows.map((row) => ({
      ...row,
      y: 1e6 * row.y + 3e8,
      x: 1e-9 * row.x,
      c: 1e7 * (row.c + 1000),
      w: 1e4 * row.w,
    }))
    expectSame(run(rescaled, FORMULA, options), run(rows, FORMULA, options), 1e6)
  })
})

test('the names of the clusters do not matter', () => {
  const options = { ...OPTIONS, methods: ENUMERATED }
  forSeeds((rows, random) => {
    const names = random.shuffle(Int32Array.from(upTo(6)))
    expectSame(
      run(
        rows.map((row) => ({ ...row, g: `state ${names[row.g]}` })),
        FORMULA,
        options,
      ),
      run(rows, FORMULA, options),
    )
  })
})

test('dummies give what absorbed effects give', () => {
  const options = { ...OPTIONS, methods: ALL, feDof: 'full' }
  forSeeds((rows) =>
    expectSame(
      run(rows, 'y ~ d + x + factor(g) + factor(t) + factor(job)', options),
      run(rows, 'y ~ d + x | g + t + job', options),
    ),
  )
})

test('testing r is testing zero on y - r d', () => {
  forSeeds((rows) => {
    const direct = run(rows, FORMULA, { ...OPTIONS, methods: ALL, null: 0.7 }).tests
    const shifted = run(
      rows.map((row) => ({ ...row, y: row.y - 0.7 * row.d })),
      FORMULA,
      { ...OPTIONS, methods: ALL },
    ).tests
    for (const id of ALL) expectClose(direct[id].p ?? -1, shifted[id].p ?? -1, 1e-7)
  })
})

test('a result depends on the seed, and not on the other methods or on the cache', () => {
  const [table, cache] = [tableFrom(microRows(1, 14)), createFitCache()]
  const testsOf = (options, settings) => analyse(table, specFor(FORMULA, { draws: 199, ...options }), settings).tests
  const together = testsOf({ methods: ['pairs', 'wcu', 'wcr'] }, { cache })
  expect(testsOf({ methods: ['wcr'] }).wcr).toEqual(together.wcr)
  expect(testsOf({ methods: ['wcr'], seed: 2 }, { cache }).wcr.ci).not.toEqual(together.wcr.ci)
  expect(testsOf({ methods: ['wcr'], where: 'g > 0' }, { cache })).toEqual(
    testsOf({ methods: ['wcr'], where: 'g > 0' }),
  )
})

test('the verdict does not look at the outcome', () => {
  forSeeds((rows, random) => {
    const other = rows.map((row) => ({ ...row, y: 50 * row.d + random.normal() * row.g }))
    expect(run(other, FORMULA, { methods: ['cv1'] }).verdict).toEqual(run(rows, FORMULA, { methods: ['cv1'] }).verdict)
  })
})
