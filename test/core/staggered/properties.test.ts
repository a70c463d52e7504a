import * as fc from 'fast-check'
import { describe, test } from 'vitest'
import { UserError } from '../../../src-core/contract/errors.ts'
import { Random } from '../../../src-core/numerics/random.ts'
import { expectClose } from '../support/checks.ts'
import { upTo } from '../support/samples.ts'
import { ESTIMATORS, staggered, studyRows } from './studies.ts'

const studies = fc.record({
  seed: fc.nat(),
  units: fc.constantFrom(1, 2),
  people: fc.constantFrom(1, 3),
  gaps: fc.constantFrom(0, 0.15),
})

const OPTIONS = {
  covariates: ['x'],
  weights: 'w',
  by: 'event-time',
  methods: ['cv1', 'cv3', 'cv3-adjusted', 'wcr'],
  wildWeights: 'rademacher',
}

/** What is in the units of the outcome, and what has no units. */
function figuresOf({ effects, preTrend, ...overall }) {
  const all = [overall, ...effects, preTrend ?? []].flat()
  const tests = all.flatMap(({ tests: byId }) => Object.values(byId))
  return {
    scaled: [...all.map(({ estimate }) => estimate), ...tests.map(({ se = 0 }) => se)],
    pure: tests.flatMap(({ p = -1, df = -1 }) => [p, df]),
  }
}

const shuffled = (rows, seed) =>
  Array.from(new Random(seed).shuffle(Int32Array.from(upTo(rows.length))), (place) => rows[place])
const each = (change) => (rows) => rows.map((row) => ({ ...row, ...change(row) }))

/** Changes of the data, each with what it multiplies the effects by. */
const CHANGES = [
  ['the order of the rows', shuffled, 1],
  [
    'the names of clusters, units and periods',
    each(({ g, u, t }) => ({ g: `s${(5 * g) % 7}`, u: 999 - u, t: 1990 + 5 * t })),
    1,
  ],
  [
    'the units of the outcome, the covariate and the weights',
    each(({ y, x, w }) => ({ y: 1e6 * y + 3e7, x: 1e-5 * x + 0.2, w: 40 * w })),
    1e6,
  ],
  ['a shock that all units share in a period', each(({ y, t }) => ({ y: y + 10 * t * t })), 1],
]

describe.each(ESTIMATORS)('%s', (estimator) => {
  const holds = async (check) => {
    const property = fc.property(studies, ({ seed, ...layout }) => {
      try {
        check(studyRows(seed, { ...layout, periods: 5, starts: [2, 2, 3, 3, Infinity, Infinity, Infinity] }), seed)
      } catch (error) {
        // Gaps may leave nothing to compare; fast-check fails if that is most of the time.
        fc.pre(!(error instanceof UserError))
        throw error
      }
    })
    await fc.assert(property, { seed: 1, numRuns: 5, endOnFailure: true, maxSkipsPerRun: 1 })
  }

  test.each(CHANGES)('does not depend on %s', async (_, change, factor) => {
    await holds((rows, seed) => {
      const before = figuresOf(staggered(rows, estimator, OPTIONS))
      const after = figuresOf(staggered(change(rows, seed), estimator, OPTIONS))
      expectClose(
        after.scaled.map((value) => value / factor),
        before.scaled,
        1e-6,
      )
      expectClose(after.pure, before.pure, 1e-6)
    })
  })

  test('takes a weight of two for a row that occurs twice', async () => {
    await holds((rows) => {
      // A row is repeated in both, so that both are cross-sections.
      const weighted = [...rows, rows[0]].map((row, i) => ({ ...row, w: 1 + (i % 2) }))
      const repeated = weighted.flatMap((row) => Array(row.w).fill(row))
      const figures = ({ estimate, tests }) => [
        estimate,
        tests.cv1.se,
        tests.cv3.se ?? 0,
        tests['cv3-adjusted'].df ?? 0,
      ]
      expectClose(
        figures(staggered(weighted, estimator, { covariates: ['x'], weights: 'w' })),
        figures(staggered(repeated, estimator, { covariates: ['x'] })),
      )
    })
  })

  test('moves by a constant effect that is added to the treated rows, and keeps its errors', async () => {
    await holds((rows) => {
      const before = staggered(rows, estimator, { ...OPTIONS, by: undefined })
      const after = staggered(each(({ y, d }) => ({ y: y + 3 * d }))(rows), estimator, {
        ...OPTIONS,
        by: undefined,
        null: 3,
      })
      const figures = ({ tests }) => Object.values(tests).map(({ p = -1 }) => p)
      expectClose([after.estimate - 3, ...figures(after)], [before.estimate, ...figures(before)], 1e-6)
    })
  })
})
