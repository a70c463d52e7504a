import * as fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { endsOf, expectAnswered, expectClose } from '../support/checks.ts'
import { panelRows } from '../support/panels.ts'
import { run } from '../support/samples.ts'

const DID = 'y ~ d | g + t'
const BY_GROUPS = ['ferman-pinto', 'ferman-pinto-fgls', 'residual', 'conley-taber']
const ALL = [...BY_GROUPS, 'andrews', 'donald-lang', 'ri-beta', 'ri-t']
const MIRRORED = { symmetric: 'symmetric', 'equal-tail': 'equal-tail', upper: 'lower', lower: 'upper' }
const OPTIONS = { time: 't', cellSize: 'm', draws: 99, level: 0.8 }

const panel = (seed, startOf = (g) => (g < 2 ? 10 : Infinity)) =>
  panelRows(seed, { groups: 12, periods: 12, startOf, sizeOf: (g) => 5 + g * g, noise: 4 })

/** Where treatment adds `step` to the regressor, the tests must be those of the 0/1 coding, in other units. */
function expectSameTests(rows, recode, step, { formula = DID, methods = ALL, tail = 'symmetric' } = {}) {
  const plain = run(rows, formula, { ...OPTIONS, methods, tail, null: 0.2 }).tests
  const recoded = rows.map((row) => ({ ...row, d: recode(row) }))
  const { tests } = run(recoded, formula, {
    ...OPTIONS,
    methods,
    tail: step < 0 ? MIRRORED[tail] : tail,
    null: 0.2 / step,
  })
  for (const id of methods) {
    expectAnswered(plain[id], id)
    expectAnswered(tests[id], id)
    expectClose(tests[id].p, plain[id].p)
    if ('estimate' in plain[id]) expectClose(tests[id].estimate * step, plain[id].estimate)
    const ends = endsOf(tests[id].ci).map((end) => end * step)
    expectClose(step < 0 ? ends.reverse() : ends, endsOf(plain[id].ci), 1e-5)
  }
}

describe('tests for few treated groups do not depend on how treatment is coded', () => {
  test('with any two values', async () => {
    const step = fc.constantFrom(-1, 1, -40, 0.25)
    const tail = fc.constantFrom(...Object.keys(MIRRORED))
    await fc.assert(
      fc.property(fc.nat(), fc.integer({ min: -3, max: 3 }), step, tail, (seed, untreated, step, tail) =>
        expectSameTests(panel(seed), ({ d }) => untreated + step * d, step, { tail }),
      ),
      { seed: 1, numRuns: 12 },
    )
  })

  test('from 1 to 0, with staggered starts', () => {
    expectSameTests(
      panel(1, (g) => (g < 3 ? 4 + 2 * g : Infinity)),
      ({ d }) => 1 - d,
      -1,
      { methods: BY_GROUPS },
    )
  })

  test('from 1 to 0, with a dummy for the treated in place of group effects', () => {
    const rows = panel(2).map((row) => ({ ...row, treated: +(row.g < 2) }))
    expectSameTests(rows, ({ d }) => 1 - d, -1, { formula: 'y ~ d + treated | t' })
  })

  const repeal = ({ g, d }) => +(g < 2) - d

  test('as the repeal of a law that the others never had', () => {
    expectSameTests(panel(3), repeal, -1, { methods: [...BY_GROUPS, 'andrews'] })
  })

  test('but a repeal needs group effects', () => {
    const rows = panel(3).map((row) => ({ ...row, d: repeal(row) }))
    const { tests } = run(rows, 'y ~ d | t', { ...OPTIONS, methods: BY_GROUPS })
    for (const id of BY_GROUPS) expect(tests[id].unavailable).toContain('Add the cluster variable as a fixed effect')
  })
})
