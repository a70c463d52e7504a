import type { AnalysisResult } from '../../contract/result.ts'
import type { EstimatorInfo } from '../info.ts'

const isBinary = ({ units }: AnalysisResult): boolean => units?.outcome === 'zero-one'

export const LOGIT = {
  id: 'logit',
  title: 'Logit',
  coefficientScale: 'log odds',
  phrase: 'maximum likelihood in a logit model',
  explanation:
    'For an outcome of 0 or 1. It keeps the probability between the two; its coefficients are changes in the log of the odds.',
  options: {},
  offeredFor: isBinary,
} as const satisfies EstimatorInfo

export const PROBIT = {
  id: 'probit',
  title: 'Probit',
  coefficientScale: 'the probit index',
  phrase: 'maximum likelihood in a probit model',
  explanation: 'For an outcome of 0 or 1. Like logit, with the normal curve; the marginal effects are nearly the same.',
  options: {},
  offeredFor: isBinary,
} as const satisfies EstimatorInfo

export const POISSON = {
  id: 'poisson',
  title: 'Poisson',
  coefficientScale: 'the log of the mean',
  phrase: 'Poisson pseudo-maximum likelihood',
  explanation:
    'For counts, and other amounts that cannot be negative. Effects are percent changes, as with a log outcome, but zeros are kept.',
  options: {},
  offeredFor: ({ units }) => units?.counts === true,
} as const satisfies EstimatorInfo
