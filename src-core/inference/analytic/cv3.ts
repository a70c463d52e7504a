import { message } from '../../contract/message.ts'
import { isWorthResampling } from '../../diagnostics/verdict-rules.ts'
import { covarianceOf } from '../covariance.ts'
import type { Capabilities } from '../estimate.ts'
import type { Method, TestAnswer, TestRequest } from '../method.ts'
import { waldTest } from './wald.ts'

/** MacKinnon, Nielsen and Webb (arXiv 2406.08880): the largest of V_a + V_b - V_ab, V_a and V_b. */
function twoWayTest(leaveOut: Capabilities['leaveOutTwoWay'], request: TestRequest): TestAnswer {
  if (request.nullValues.length > 1)
    return { unavailable: message`Under two-way clustering it tests one coefficient, not several at once.` }
  const parts = leaveOut()
  if ('unavailable' in parts) return parts
  const [first, second, cells] = parts.map((part) => covarianceOf([part])[0])
  const variance = Math.max(first + second - cells, first, second)
  return waldTest(request, Float64Array.of(variance), request.estimate.clusters.count - 1)
}

export const cv3: Method<'leaveOut'> = {
  id: 'cv3',
  label: 'Jackknife t (CV3)',
  wording: { phrase: 'the jackknife t test', abbreviation: 'CV3' },
  family: 'analytic',
  explanation:
    'Measures how far the estimate moves when each cluster in turn is left out. It is more cautious than the usual clustered standard error and usually more accurate.',
  source: { reference: 'mackinnonNielsenWebb2023' },
  needs: ['leaveOut'],
  suits: (facts) => !facts.twoWay && isWorthResampling(facts),
  test(from, request) {
    const { twoWay, offers } = request.estimate
    if (twoWay && offers.leaveOutTwoWay) return twoWayTest(offers.leaveOutTwoWay, request)
    const moves = from.leaveOut()
    if ('unavailable' in moves) return moves
    const { count } = request.estimate.clusters
    return waldTest(request, covarianceOf([{ multiplier: (count - 1) / count, terms: moves }]), count - 1)
  },
}
