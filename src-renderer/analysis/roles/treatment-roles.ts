import type { AnalysisDraft } from '../../../src-core/port/project.ts'
import { columnsMadeBy } from '../../../src-core/data/steps.ts'
import { quoteName } from '../../../src-core/data/table.ts'
import type { TreatmentStep } from '../../../src-core/data/treatment.ts'
import { eventStudy } from './choices.ts'
import { addToRole, ROLES } from './roles.ts'

/** With starts, a difference in differences; without, a comparison of groups, which group effects would absorb. */
export function withTreatmentRoles(draft: AnalysisDraft, step: TreatmentStep): AnalysisDraft {
  const group = quoteName(step.group)
  const time = step.time === undefined ? undefined : quoteName(step.time)
  return {
    ...(step.events ? eventStudy(draft, columnsMadeBy(step)) : ROLES.effect.write(draft, [quoteName(step.name)])),
    ...(time && { time, ...addToRole(draft, 'fixedEffects', [group, time]) }),
    cluster: draft.cluster ?? [group],
  }
}
