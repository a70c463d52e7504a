import { z } from 'zod'
import { EFFECT_OPTIONS } from '../effect-options.ts'
import type { EstimatorInfo } from '../info.ts'

export const LEAST_SQUARES = {
  id: 'least-squares',
  title: 'Least squares',
  phrase: 'least squares',
  explanation: 'Ordinary or weighted least squares, with any fixed effects absorbed.',
  options: {
    ...EFFECT_OPTIONS,
    repairTwoWay: {
      schema: z.boolean().default(false),
      label: 'Repair a two-way variance',
      help: 'set the negative eigenvalues of a two-way covariance matrix to zero',
      control: { kind: 'switch', hint: 'Sets its negative eigenvalues to zero.' },
    },
  },
} as const satisfies EstimatorInfo
