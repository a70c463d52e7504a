import { describe, expect, test } from 'vitest'
import { expectAnswered, expectClose } from '../support/checks.ts'
import { run } from '../support/samples.ts'
import { CASES, DATA } from './cases.ts'
import reference from './values.json'

/** Relative. fixest removes fixed effects by iteration, and the stored values have twelve digits. */
const ESTIMATE_TOLERANCE = 1e-9
const INFERENCE_TOLERANCE = 1e-8
/** Bell and McCaffrey's degrees of freedom are computed. All others are counts, and must be equal. */
const SATTERTHWAITE_TOLERANCE = 1e-9
/** The repair of a two-way variance sets negative eigenvalues to 1e-10 in fixest, and to zero here. */
const REPAIRED_TOLERANCE = 1e-5

function expectInference(actual, expected, tolerance) {
  expectAnswered(actual)
  for (const field of ['se', 'statistic', 'p']) {
    if (field in expected) expectClose(actual[field], expected[field], tolerance)
  }
  if (expected.ci) expectClose(actual.ci.flat(), expected.ci, tolerance)
}

describe.each(CASES)('$name', ({ name, data, effects, weights, cluster }) => {
  const expected = reference.values[name]
  const formula = effects.length > 0 ? `y ~ x + d | ${effects.join(' + ')}` : 'y ~ x + d'
  const settings = { weights, cluster, param: ['d'], repairTwoWay: expected.repaired }
  const analyse = (options) => run(DATA[data], formula, { ...settings, ...options })
  const tolerance = expected.repaired ? REPAIRED_TOLERANCE : INFERENCE_TOLERANCE
  const methods = Object.keys(expected.tests)

  test('the sample and the coefficient table', () => {
    const { n, k, estimate, coefficients } = analyse({ methods: ['cv1'] })
    expect({ n, k }).toEqual({ n: expected.n, k: expected.k })
    expectClose(estimate, expected.coefficients.d.estimate, ESTIMATE_TOLERANCE)
    expect(coefficients.map((row) => row.name)).toEqual(Object.keys(expected.coefficients))
    for (const row of coefficients) {
      expectClose(row.estimate, expected.coefficients[row.name].estimate, ESTIMATE_TOLERANCE)
      expectInference(row, expected.coefficients[row.name], tolerance)
    }
  })

  test('t tests', () => {
    const { tests } = analyse({ methods })
    for (const id of methods) {
      const { single } = expected.tests[id]
      expectInference(tests[id], single, tolerance)
      if (id === 'cv2') expectClose(tests[id].df, single.df, SATTERTHWAITE_TOLERANCE)
      else expect(tests[id].df, id).toBe(single.df)
    }
  })

  if (expected.repaired) {
    // fixest's joint test then divides by its 1e-10.
    test('a joint test is refused, with the repair or without', () => {
      const reasonWith = (repairTwoWay) => analyse({ methods, param: ['x', 'd'], repairTwoWay }).tests.cv1.unavailable
      expect(reasonWith(false)).toContain('switch on the two-way repair')
      expect(reasonWith(true)).toContain('the repair does not help this test')
    })
    return
  }

  test('joint tests', () => {
    const { tests } = analyse({ methods, param: ['x', 'd'] })
    for (const id of methods) {
      const { joint } = expected.tests[id]
      expectInference(tests[id], joint, tolerance)
      expect(tests[id].df, id).toBe(joint.df)
    }
  })

  test('wild bootstraps over every pattern of signs', () => {
    const { tests } = analyse({ methods: Object.keys(expected.bootstraps), wildWeights: 'rademacher' })
    for (const [id, { draws, extreme, beyond }] of Object.entries(expected.bootstraps))
      expect(tests[id], id).toMatchObject({ enumerated: true, draws, p: extreme / draws, pLower: beyond / draws })
  })
})
