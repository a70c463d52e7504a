import { message } from '../../contract/message.ts'
import { aggregate, canAggregate, cellsOf } from '../../linear/aggregate.ts'
import { type Controls, controlsOf, designWith, fitOutcome, influenceNorm } from '../../linear/design.ts'
import { Projection } from '../../linear/projection.ts'
import { perObject } from '../../numerics/memo.ts'
import { scale } from '../../numerics/vectors.ts'
import { classical } from '../analytic/classical.ts'
import { ONE_WAY_ONLY } from '../covariance.ts'
import { estimateOf } from '../least-squares/estimate.ts'
import { type Method, runTest } from '../method.ts'

/** The basis columns have length one, so an absolute floor tells what averaging has left of them. */
const VANISHED = 1e-10

const onCellMeans = perObject(({ span, fixedEffects }: Controls) => {
  const cells = aggregate({ ...span.frame, drawBy: undefined }, fixedEffects)
  const effects = Projection.ofEffects(cells.frame, cells.fixedEffects, span.absorber.main !== undefined)
  const averaged = effects.including(cells.shares).including(span.basis.map(cells.apply), VANISHED)
  return {
    apply: cells.apply,
    controls: controlsOf(averaged, { fixedEffects: cells.fixedEffects, regressors: [] }, 'full'),
  }
})

export const donaldLang: Method<'leastSquares'> = {
  id: 'donald-lang',
  label: 'Donald-Lang',
  wording: { phrase: 'the Donald-Lang test' },
  family: 'few-treated',
  explanation:
    'The classical t test on group-by-period means. It is exact if those means have normal, equally variable errors that are unrelated over time, and rejects too often if shocks persist.',
  source: { reference: 'donaldLang2007' },
  needs: ['leastSquares'],
  test({ leastSquares }, request) {
    const { design, outcome } = leastSquares.fit
    const { frame, controls, directions } = design
    if (frame.secondCluster) return ONE_WAY_ONLY
    if (directions.length > 1) return { unavailable: message`It tests one coefficient, not several at once.` }
    if (!canAggregate(frame, controls.fixedEffects)) {
      return {
        unavailable: message`A fixed effect with many levels varies within the group-by-period cells, so it cannot be averaged.`,
      }
    }
    const means = onCellMeans(controls)
    const regressor = means.apply(directions[0])
    const survives = means.controls.span.including([regressor], VANISHED) !== means.controls.span
    const averaged = survives ? designWith(means.controls, scale(regressor, 1 / influenceNorm(design))) : undefined
    if (!averaged || cellsOf(frame).count <= averaged.span.rank) {
      const remedy = frame.period
        ? message`More groups or fewer controls are needed.`
        : message`Choose the time variable, if there is one.`
      return {
        unavailable: message`The group-by-period means are too few to estimate the effect and its variance. ${remedy}`,
      }
    }
    const fit = fitOutcome(averaged, means.apply(outcome))
    const answer = runTest(classical, { ...request, estimate: estimateOf({ fit }) })
    return 'unavailable' in answer ? answer : { estimate: fit.estimates[0], ...answer }
  },
}
