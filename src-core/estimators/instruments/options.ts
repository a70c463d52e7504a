import { z } from 'zod'
import type { Options } from '../../contract/option.ts'
import type { AnalysisResult } from '../../contract/result.ts'
import type { EstimatorInfo } from '../info.ts'

export const INSTRUMENT_OPTIONS = {
  instrument: {
    schema: z.string().min(1).optional(),
    label: 'Instruments',
    help: "the regressors to instrument, and their instruments, as in 'x = z1 + z2' (implies --estimator 2sls)",
    control: { kind: 'text', placeholder: 'x = z1 + z2' },
  },
} as const satisfies Options

const isInstrumented = ({ diagnostics }: AnalysisResult): boolean => diagnostics.firstStage !== undefined

export const TWO_STAGE = {
  id: '2sls',
  title: 'Two-stage least squares',
  phrase: 'two-stage least squares',
  explanation:
    'Uses only the part of a regressor that its instruments predict. An instrument must move the regressor, and reach the outcome in no other way.',
  options: INSTRUMENT_OPTIONS,
  offeredFor: isInstrumented,
  impliedBy: 'instrument',
} as const satisfies EstimatorInfo

export const LIML = {
  id: 'liml',
  title: 'LIML',
  phrase: 'limited-information maximum likelihood (LIML)',
  explanation:
    'Limited-information maximum likelihood. Like two-stage least squares, but less biased with several weak instruments. With one instrument for each regressor the two are the same.',
  source: { reference: 'andersonRubin1949' },
  options: INSTRUMENT_OPTIONS,
  offeredFor: isInstrumented,
} as const satisfies EstimatorInfo
