import { message } from '../../contract/message.ts'
import { readComparison } from './comparison.ts'
import { estimateFloor } from '../least-squares/sandwich.ts'
import { type Method, withNotes } from '../method.ts'
import { ReferenceDistribution } from '../resampling/reference-distribution.ts'
import { invertFixedDraws } from '../resampling/intervals.ts'
import { comparesFewTreated } from './ferman-pinto.ts'
import { contrastValues, groupContrasts, NO_COMPARISON_GROUP } from './group-contrasts.ts'

export const conleyTaber: Method<'leastSquares'> = {
  id: 'conley-taber',
  label: 'Conley-Taber',
  wording: { phrase: 'the Conley-Taber test' },
  family: 'few-treated',
  explanation:
    "Asks how often the untreated groups, given the treated groups' timing, show a change as large as the estimate. It needs many untreated groups with errors like those of the treated.",
  source: { reference: 'conleyTaber2011' },
  needs: ['leastSquares'],
  suits: comparesFewTreated,
  test({ leastSquares: { fit } }, request) {
    const { settings } = request
    const comparison = readComparison(fit.design)
    if ('unavailable' in comparison) return comparison
    const contrasts = comparison.cohorts.map((cohort) => groupContrasts(comparison, cohort))
    const pool = comparison.controls.filter((g) => contrasts.every(({ noise }) => !Number.isNaN(noise[g])))
    if (pool.length === 0) return NO_COMPARISON_GROUP
    const means = comparison.cells.means(fit.residuals)
    const treated = contrasts.flatMap((contrast) => {
      const all = contrastValues(comparison, contrast, means)
      const values = pool.map((g) => all[g])
      return contrast.cohort.members.map((g) => ({ share: contrast.shares[g], values }))
    })
    const floor = estimateFloor(fit)
    if (treated[0].values.every((value) => Math.abs(value) <= floor)) {
      return {
        unavailable: message`The model fits the untreated groups' changes exactly, so they say nothing about chance variation. More untreated groups are needed.`,
      }
    }

    const cases = pool.length ** treated.length
    const enumerated = cases <= settings.draws
    const total = enumerated ? cases : settings.draws
    const random = enumerated ? undefined : request.random()
    const [estimate] = fit.estimates
    const reference = new ReferenceDistribution(request, estimate - request.nullValues[0], total)
    for (let draw = 0; draw < total; draw++) {
      let contrast = 0
      // When enumerating, the digits of the draw's number choose the controls.
      let rest = draw
      for (const { share, values } of treated) {
        contrast += share * values[random ? random.below(pool.length) : rest % pool.length]
        rest = Math.floor(rest / pool.length)
      }
      if (reference.add(contrast, estimate + contrast)) break
    }
    if (settings.purpose !== 'report') return reference.answer(enumerated)
    return withNotes(
      { ...reference.answer(enumerated), ...invertFixedDraws(reference.statistics, estimate, 1, settings) },
      pool.length < 20 &&
        message`There are only ${pool.length} untreated groups to compare with, so this test rejects too often.`,
    )
  },
}
