import type { Estimator } from './estimator.ts'
import type { EstimatorId } from './info.ts'
import { leastSquares } from './least-squares/least-squares.ts'
import { groupTime, imputation } from './staggered/staggered.ts'

const ESTIMATORS: Record<EstimatorId, Estimator> = {
  'least-squares': leastSquares,
  imputation,
  'group-time': groupTime,
}

export function estimatorById(id: EstimatorId = 'least-squares'): Estimator {
  return ESTIMATORS[id]
}
