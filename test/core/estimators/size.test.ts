import { describe, expect, it } from 'vitest'
import { worded } from '../../../src-core/contract/message.ts'
import { Random } from '../../../src-core/numerics/random.ts'
import { checkDesign } from '../../../src-core/simulation/design-check.ts'
import { checkSpecSchema } from '../../../src-core/spec/specs.ts'
import { inline, specFor, tableFrom, upTo } from '../support/samples.ts'

/** 24 unequal clusters, a third treated, with errors and weak instruments that are correlated within them. */
function design() {
  const random = new Random('size', 1)
  return upTo(24).flatMap((g) => {
    const shared = upTo(5).map(() => 0.6 * random.normal())
    return upTo(3 + Math.floor(g / 2)).map(() => {
      const [y, noise, z1, z2, z3] = shared.map((part) => part + 0.8 * random.normal())
      const e = 0.1 * (z1 + z2 + z3) + 0.8 * y + 0.6 * noise
      return { g, y, e, z1, z2, z3, d: +(g % 3 === 1), b: +(y > 0.5), n: Math.floor(Math.exp(0.6 * y)) }
    })
  })
}

describe('the recommended test rejects about 5% of true nulls', () => {
  it.each([
    ['anderson-rubin-wild', 'y ~ e', { instrument: 'e = z1' }],
    ['wre', 'y ~ e', { instrument: 'e = z1 + z2 + z3' }],
    ['wcr-s', 'b ~ d', { estimator: 'logit' }],
    ['wcr-s', 'n ~ d', { estimator: 'poisson' }],
  ])('%s in %s with %o', async (id, formula, options) => {
    const analysis = specFor(formula, { ...options, methods: [id] })
    const spec = checkSpecSchema.parse({ analysis, reps: 400, draws: 99 })
    const [{ rates, verdict }] = worded(await checkDesign(tableFrom(design()), spec, inline)).runs
    expect(verdict.method).toBe(id)
    expect(rates[id].rate).toBeGreaterThan(0.025)
    expect(rates[id].rate).toBeLessThan(0.085)
  })
})
