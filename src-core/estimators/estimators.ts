import type { Estimator } from './estimator.ts'
import type { EstimatorId } from './info.ts'
import { limitedInformation, twoStageLeastSquares } from './instruments/instruments.ts'
import { leastSquares } from './least-squares/least-squares.ts'
import { logit, poisson, probit } from './nonlinear/nonlinear.ts'
import { groupTime, imputation } from './staggered/staggered.ts'

const ESTIMATORS: Record<EstimatorId, Estimator> = {
  'least-squares': leastSquares,
  imputation,
  'group-time': groupTime,
  '2sls': twoStageLeastSquares,
  liml: limitedInformation,
  logit,
  probit,
  poisson,
}

export function estimatorById(id: EstimatorId = 'least-squares'): Estimator {
  return ESTIMATORS[id]
}
