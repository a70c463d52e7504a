import { Random } from '../../../src-core/numerics/random.ts'
import { run, upTo } from '../support/samples.ts'

/**
 * Units u in clusters g over periods t. `people` above one makes repeated cross-sections. The effect of d grows, and
 * differs by cohort. `gaps` is the share of unit-periods that are missing.
 */
export function studyRows(
  seed,
  { starts = [2, 2, 3, 4, 4, Infinity, Infinity], periods = 6, units = 1, people = 1, gaps = 0, noise = 1 } = {},
) {
  const random = new Random('staggered', seed)
  return starts.flatMap((start, g) =>
    upTo(units).flatMap((member) => {
      const level = random.normal()
      // Where a cluster has several units, its last takes the treatment up later.
      const own = start + +(units > 1 && member === units - 1)
      return upTo(periods).flatMap((t) => {
        if (random.uniform() < gaps) return []
        const shock = random.normal()
        return upTo(people === 1 ? 1 : people + random.below(people)).map(() => {
          const x = random.normal() + 0.2 * g
          const d = +(t >= own)
          const effect = d ? 1 + 0.5 * (t - own) + 0.25 * own : 0
          const y = level + Math.sin(t) + effect + noise * (0.4 * x + shock + random.normal())
          return { y, d, x, g, u: 10 * g + member, t, job: random.below(3), w: 0.3 + 2 * random.uniform(), effect }
        })
      })
    }),
  )
}

export const ESTIMATORS = ['imputation', 'group-time']

export function staggered(rows, estimator, { covariates = [], effects = [], ...options } = {}) {
  const formula = `y ~ ${['d', ...covariates].join(' + ')} | ${['u', 't', ...effects].join(' + ')}`
  return run(rows, formula, { estimator, unit: 'u', time: 't', methods: ['cv1', 'cv3', 'cv3-adjusted'], ...options })
}
