import type { AnalysisResult } from '../../src-core/contract/result.ts'
import { quoteName } from '../../src-core/data/table.ts'
import type { AnalysisDraft } from '../../src-core/port/project.ts'
import { ESTIMATOR_INFO, ESTIMATOR_OPTIONS, estimatorInfo } from '../../src-core/spec/declared-options.ts'

type Info = ReturnType<typeof estimatorInfo>

export const ESTIMATORS: readonly Info[] = ESTIMATOR_INFO

/** The default, the chosen one, and those that the data behind the last result call for. */
export function offeredEstimators(draft: AnalysisDraft, result?: AnalysisResult): Info[] {
  return ESTIMATORS.filter(
    ({ id, offeredFor }, place) => place === 0 || id === draft.estimator || (result && offeredFor?.(result)),
  )
}

/** The time and the unit that the last result found, where the user has not named them. */
export function panelRoles(draft: AnalysisDraft, result?: AnalysisResult): AnalysisDraft {
  const { time, unit } = result?.diagnostics.adoption ?? {}
  return { time: draft.time ?? (time && quoteName(time)), unit: draft.unit ?? (unit && quoteName(unit)) }
}

/** The settings of the other estimators go, as this one would refuse them. */
export function withEstimator(draft: AnalysisDraft, id: Info['id'], result?: AnalysisResult): AnalysisDraft {
  const info = estimatorInfo(id)
  const isDefault = info === ESTIMATORS[0]
  const foreign = Object.keys(ESTIMATOR_OPTIONS).filter((field) => !(field in info.options))
  return {
    ...(!isDefault && 'unit' in info.options && panelRoles(draft, result)),
    ...Object.fromEntries(foreign.map((field) => [field, undefined])),
    estimator: isDefault ? undefined : id,
  }
}
