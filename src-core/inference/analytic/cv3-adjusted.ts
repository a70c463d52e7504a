import { message } from '../../contract/message.ts'
import { covarianceOf } from '../covariance.ts'
import type { Method } from '../method.ts'
import { satterthwaiteDf, waldTest } from './wald.ts'

export const cv3Adjusted: Method<'leaveOut' | 'jackknifeTraces'> = {
  id: 'cv3-adjusted',
  label: 'Jackknife t, adjusted',
  wording: { phrase: 'the adjusted jackknife t test', short: 'Jackknife t (adjusted)' },
  family: 'analytic',
  explanation:
    'The jackknife, rescaled so that its variance is unbiased in the simplest case, with degrees of freedom taken from the design. It grows more cautious as fewer clusters carry the estimate.',
  source: { reference: 'hansen2025' },
  needs: ['leaveOut', 'jackknifeTraces'],
  assumes: message`treated and untreated clusters have errors of about the same size`,
  test(from, request) {
    if (request.nullValues.length > 1) return { unavailable: message`It tests one coefficient, not several at once.` }
    const moves = from.leaveOut()
    if ('unavailable' in moves) return moves
    const traces = from.jackknifeTraces()
    if ('unavailable' in traces) return traces
    // The sum of (b(g) - b)^2, over its mean when the estimate's true variance is one.
    return waldTest(request, covarianceOf([{ multiplier: 1 / traces.trace, terms: moves }]), satterthwaiteDf(traces))
  },
}
