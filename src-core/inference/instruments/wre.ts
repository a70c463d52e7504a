import { covarianceOf, studentize } from '../covariance.ts'
import { always, type Method, withNotes } from '../method.ts'
import { WILD } from '../options.ts'
import { recordedTest, setNote } from './recorded-test.ts'

export const wre: Method<'influence' | 'bothStages'> = {
  id: 'wre',
  label: 'Wild cluster, both stages (WRE)',
  wording: { phrase: 'the wild restricted efficient bootstrap', abbreviation: 'WRE' },
  family: 'bootstrap',
  explanation:
    "For instruments. Builds many samples in which the null is true, flipping each cluster's residuals in the outcome and in the first stage together, and refits both stages in each. It stays close to its level with weak instruments.",
  source: { reference: 'davidsonMacKinnon2010' },
  needs: ['influence', 'bothStages'],
  options: WILD.options,
  suits: always,
  test(from, request) {
    const samples = from.bothStages()
    if ('unavailable' in samples) return samples
    const observed = studentize(request, covarianceOf(from.influence().variance))
    if ('unavailable' in observed) return observed
    const { se = NaN } = observed
    const [estimate] = request.estimate.values
    // A draw's estimate is not kept, so the export of draws has their statistics alone.
    const { onDraws } = request
    const answer = recordedTest(
      { ...request, onDraws: onDraws && (({ statistic }) => onDraws({ statistic })) },
      samples,
      { statisticAt: ([value]) => (estimate - value) / se, unit: se },
    )
    return 'unavailable' in answer ? answer : withNotes({ se, ...answer }, setNote(answer.ci, request))
  },
}
