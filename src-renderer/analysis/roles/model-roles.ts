// The roles whose entries are parts of one text in the spec.
import { quoteName, unquoteName } from '../../../src-core/data/table.ts'
import { formatInstrument, type InstrumentTerms, sidesOfInstrument } from '../../../src-core/model/instruments.ts'
import { formatOutcomes, outcomeTerms } from '../../../src-core/model/outcomes.ts'
import type { AnalysisDraft } from '../../../src-core/port/project.ts'
import { estimatorInfo } from '../../../src-core/spec/declared-options.ts'
import { withEstimator } from '../estimator-choice.ts'

export function outcomesOf({ outcome }: AnalysisDraft): string[] {
  return outcome ? outcomeTerms(outcome) : []
}

export function withOutcomes(entries: readonly string[]): AnalysisDraft {
  return { outcome: formatOutcomes(entries) }
}

/** Typed text may have an open bracket. The analysis then says so. */
function sidesOf({ instrument }: AnalysisDraft): InstrumentTerms {
  try {
    return sidesOfInstrument(instrument ?? '')
  } catch {
    return { endogenous: [], instruments: [] }
  }
}

export const instrumentsOf = (draft: AnalysisDraft): string[] => sidesOf(draft).instruments

export const takesInstruments = ({ estimator }: AnalysisDraft): boolean =>
  'instrument' in estimatorInfo(estimator).options

const spelled = (terms: readonly string[]): string => terms.map((term) => quoteName(unquoteName(term))).join()

/** The first instrument brings two-stage least squares, and the last takes it away. It is no control any more. */
export function withInstruments(draft: AnalysisDraft, instruments: string[]): AnalysisDraft {
  if (instruments.length === 0) return { instrument: undefined, estimator: undefined }
  const { endogenous } = sidesOf(draft)
  return {
    ...(!takesInstruments(draft) && withEstimator(draft, '2sls')),
    regressors: draft.regressors?.filter((term) => draft.param?.includes(term) || !instruments.includes(term)),
    instrument: formatInstrument({ endogenous: endogenous.length > 0 ? endogenous : (draft.param ?? []), instruments }),
  }
}

/** Instruments that stood for what was tested go on standing for it. */
export function followingTested(draft: AnalysisDraft, param: string[]): AnalysisDraft {
  const { endogenous, instruments } = sidesOf(draft)
  const follows = instruments.length > 0 && spelled(endogenous) === spelled(draft.param ?? [])
  return follows ? { instrument: formatInstrument({ endogenous: param, instruments }) } : {}
}
