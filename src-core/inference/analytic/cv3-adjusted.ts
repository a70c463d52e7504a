import { message } from '../../contract/message.ts'
import type { Design } from '../../model/design.ts'
import { jackknifeOf } from '../../model/jackknife.ts'
import { perObject } from '../../numerics/memo.ts'
import { covarianceOf, cv3Sandwich } from '../covariance.ts'
import type { Method } from '../method.ts'
import { satterthwaiteDf, TRACES_TOO_SLOW, tracesOf } from './satterthwaite.ts'
import { waldTest } from './wald.ts'

/** Leaving out cluster g changes the rows' weights in the estimate by d_g = -M c_g, so H holds the d_g'd_h. */
const jackknifeTraces = perObject((design: Design) => tracesOf(design, jackknifeOf(design).scores[0]))

/** The degrees of freedom of `cv3-adjusted`; undefined where that test is unavailable whatever the outcome. */
export function jackknifeDf(design: Design): number | undefined {
  if (design.directions.length > 1 || 'unavailable' in cv3Sandwich(design)) return undefined
  const traces = jackknifeTraces(design)
  return traces && satterthwaiteDf(traces)
}

export const cv3Adjusted: Method = {
  id: 'cv3-adjusted',
  label: 'Jackknife t, adjusted',
  family: 'analytic',
  explanation:
    'The jackknife, rescaled so that its variance is unbiased in the simplest case, with degrees of freedom taken from the design. It grows more cautious as fewer clusters carry the estimate.',
  source: { reference: 'hansen2025' },
  test(request) {
    const { design, residuals } = request.fit
    if (design.directions.length > 1) return { unavailable: message`It tests one coefficient, not several at once.` }
    const sandwich = cv3Sandwich(design)
    if ('unavailable' in sandwich) return sandwich
    const traces = jackknifeTraces(design)
    if (!traces) return TRACES_TOO_SLOW
    // The sum of (b(g) - b)^2, over its mean when the estimate's true variance is one.
    const parts = [{ grouping: design.frame.cluster, multiplier: 1 / traces.trace }]
    return waldTest(request, covarianceOf({ scores: sandwich.scores, parts }, residuals), satterthwaiteDf(traces))
  },
}
