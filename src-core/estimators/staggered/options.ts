import { z } from 'zod'
import { EFFECT_OPTIONS } from '../effect-options.ts'
import type { EstimatorInfo } from '../info.ts'

const offeredFor: EstimatorInfo['offeredFor'] = ({ diagnostics }) => diagnostics.adoption?.kind === 'staggered'

export const IMPUTATION = {
  id: 'imputation',
  title: 'Imputation',
  phrase: 'the imputation estimator',
  explanation:
    'Fits the model to untreated rows only, and averages how far the treated rows lie from its predictions. It stays right when the effect differs between units or changes over time.',
  source: { reference: 'borusyak2024' },
  offeredFor,
  options: EFFECT_OPTIONS,
} as const satisfies EstimatorInfo

export const GROUP_TIME = {
  id: 'group-time',
  title: 'Group-time',
  phrase: 'the group-time estimator',
  explanation:
    "Compares each cohort's change since the period before its start with that of units not yet treated, and averages those comparisons. It needs parallel trends only from that period on.",
  source: { reference: 'callawaySantAnna2021' },
  offeredFor,
  options: {
    ...EFFECT_OPTIONS,
    comparison: {
      schema: z.enum(['not-yet', 'never']).optional(),
      label: 'Compare with',
      help: 'for group-time: not-yet (default) for all units not yet treated, or never for the never treated only',
      control: {
        kind: 'choice',
        choices: [
          ['not-yet', 'Units not yet treated'],
          ['never', 'Units never treated'],
        ],
      },
    },
  },
} as const satisfies EstimatorInfo
