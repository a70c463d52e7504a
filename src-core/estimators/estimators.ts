import type { Estimator } from './estimator.ts'
import type { EstimatorId } from './info.ts'
import { leastSquares } from './least-squares/least-squares.ts'

const ESTIMATORS: Record<EstimatorId, Estimator> = { 'least-squares': leastSquares }

export function estimatorById(id: EstimatorId = 'least-squares'): Estimator {
  return ESTIMATORS[id]
}
