import { isWorthResampling } from '../../diagnostics/verdict-rules.ts'
import type { Design } from '../../linear/design.ts'
import { adjustedScoresOf } from '../../linear/jackknife.ts'
import { perObject } from '../../numerics/memo.ts'
import { covarianceOf } from '../covariance.ts'
import { varianceOf, whyNotLeaveOut } from '../least-squares/sandwich.ts'
import type { Method } from '../method.ts'
import { TRACES_TOO_SLOW, tracesOf } from '../least-squares/satterthwaite.ts'
import { satterthwaiteDf, waldTest } from './wald.ts'

const bellMcCaffreyDf = perObject((design: Design): number | undefined => {
  const traces = tracesOf(design, adjustedScoresOf(design)[0])
  return traces && satterthwaiteDf(traces)
})

export const cv2: Method<'leastSquares'> = {
  id: 'cv2',
  label: 'Bias-reduced t (CV2)',
  wording: { phrase: 'the bias-reduced t test', abbreviation: 'CV2' },
  family: 'analytic',
  explanation:
    'Enlarges the residuals of influential clusters so that the variance is unbiased in the simplest case, and takes its degrees of freedom from the design.',
  source: { reference: 'bellMcCaffrey2002' },
  needs: ['leastSquares'],
  suits: (facts) => !facts.twoWay && isWorthResampling(facts),
  test({ leastSquares: { fit } }, request) {
    const { design, residuals } = fit
    const objection = whyNotLeaveOut(design)
    if (objection) return objection
    const { cluster } = design.frame
    const df = design.directions.length > 1 ? cluster.count - 1 : bellMcCaffreyDf(design)
    if (df === undefined) return TRACES_TOO_SLOW
    const sandwich = { scores: adjustedScoresOf(design), parts: [{ grouping: cluster, multiplier: 1 }] }
    return waldTest(request, covarianceOf(varianceOf(sandwich, residuals)), df)
  },
}
