import { z } from 'zod'
import type { Options, ValuesOf } from '../contract/option.ts'
import { BREAKDOWNS } from '../contract/spec.ts'

const MOST_PERIODS = 1000

/** The options of every estimator that can follow a treatment from its start. */
export const EFFECT_OPTIONS = {
  by: {
    schema: z.enum(BREAKDOWNS).optional(),
    label: 'Also show the effect by',
    help: 'event-time for an event study of a 0/1 treatment, or cohort for the effect of each start date',
    control: {
      kind: 'choice',
      none: 'Nothing',
      choices: [
        ['event-time', 'Time since the start (event study)'],
        ['cohort', 'Start date (cohort)'],
      ],
    },
    keepsFit: true,
  },
  leads: {
    schema: z.int().min(2).max(MOST_PERIODS).optional(),
    label: 'Periods before the start',
    help: 'in an event study, the periods to show before the start',
    control: { kind: 'number', placeholder: 'Automatic', min: 2, max: MOST_PERIODS, whole: true },
    keepsFit: true,
  },
  lags: {
    schema: z.int().min(0).max(MOST_PERIODS).optional(),
    label: 'Periods after the start',
    help: 'in an event study, the last period to show after the start; later ones are pooled with it',
    control: { kind: 'number', placeholder: 'Automatic', min: 0, max: MOST_PERIODS, whole: true },
    keepsFit: true,
  },
  unit: {
    schema: z.string().min(1).optional(),
    label: 'Unit',
    help: 'the groups that are followed over time and take up the treatment (default: the clusters)',
    control: { kind: 'column', placeholder: 'The clusters, unless given' },
  },
} as const satisfies Options

export type BreakdownRequest = Pick<ValuesOf<typeof EFFECT_OPTIONS>, 'leads' | 'lags'> & {
  readonly by: (typeof BREAKDOWNS)[number]
}
