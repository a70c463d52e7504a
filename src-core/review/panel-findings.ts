import { column, count, level, listed, message, type Message, percent } from '../contract/message.ts'
import type { ModelSpec } from '../contract/spec.ts'
import { quoteName, unquoteName } from '../data/table.ts'
import { type EstimatorId, estimatorIdOf, estimatorInfo } from '../estimators/info.ts'
import type { Finding } from './finding.ts'
import { findMissingEffects, type MissingEffects } from './missing-effects.ts'
import { adoptionIn } from './panel-diagnostics.ts'
import type { Panel } from './panel.ts'
import { twoWayWeights } from './two-way-weights.ts'

/** Below this share the negative weights cannot move the estimate by much, however the effects differ. */
const NOTABLE_NEGATIVE_SHARE = 0.02

function missingEffects({ frame }: Panel, missing: MissingEffects, spec: ModelSpec, regressor: Message): Finding {
  const units = column(frame.cluster.name)
  const periods = column(frame.period.name)
  const confounds = [
    ...(missing.units ? [message`with lasting differences between the groups of "${units}"`] : []),
    ...(missing.periods ? [message`with changes over "${periods}" that all groups share`] : []),
  ]
  const added = [frame.cluster.name, frame.period.name].filter(
    (name) => !spec.fixedEffects.some((effect) => unquoteName(effect) === name),
  )
  const names = listed(added.map(column))
  return {
    id: 'missing-effects',
    ceiling: 'unreliable',
    message: message`The data follow "${units}" over "${periods}", but this estimate mixes the effect of ${regressor} ${listed(confounds)}. Fixed effects for ${names} make it a difference in differences.`,
    fix: {
      label: message`Add fixed effects for ${names}`,
      changes: {
        fixedEffects: [...spec.fixedEffects, ...added.map(quoteName)],
        time: spec.time ?? quoteName(frame.period.name),
      },
    },
  }
}

/** An estimator that compares with untreated rows only; or, where none can run, the periods before the second start. */
function robustFix(
  panel: Panel,
  spec: ModelSpec & { readonly estimator?: EstimatorId },
  secondStart: number,
): Finding['fix'] {
  const adoption = adoptionIn(panel)
  // Those estimators are linear, and take no instruments.
  const canSwitch = 'by' in estimatorInfo(estimatorIdOf(spec)).options && spec.cluster.length === 1
  if (adoption?.kind === 'staggered' && canSwitch) {
    const { time, unit } = adoption
    const changes = {
      estimator: 'imputation',
      time: spec.time ?? quoteName(time),
      ...(unit && { unit: quoteName(unit) }),
    }
    // It takes none of these settings.
    const cleared = ['aggregate', 'drawBy', 'repairTwoWay'].filter((field) => Reflect.get(spec, field))
    return {
      label: message`Switch to the imputation estimator`,
      changes: { ...changes, ...Object.fromEntries(cleared.map((field) => [field, null])) },
    }
  }
  const { period } = panel.frame
  const early = `${quoteName(period.name)} < ${JSON.stringify(period.id(secondStart))}`
  return {
    label: message`Keep the periods before ${level(period.name, period.label(secondStart))}`,
    changes: { where: spec.where ? `(${spec.where}) & ${early}` : early },
  }
}

function negativeWeights(panel: Panel, spec: ModelSpec, regressor: Message): Finding[] {
  const { frame, treatment } = panel
  const weights = treatment?.kind === 'staggered' ? twoWayWeights(panel) : undefined
  if (!treatment || !weights || weights.negativeWeightShare < NOTABLE_NEGATIVE_SHARE) return []
  const { period } = frame
  const starts = [...new Set(treatment.start.filter((_, unit) => treatment.switches[unit]))].sort((a, b) => a - b)
  return [
    {
      id: 'negative-weights',
      ceiling: 'caution',
      leavesTestSound: true,
      message: message`${regressor} starts at ${count(starts.length)} different times in "${column(period.name)}", so the model uses groups that are already treated as controls. ${count(weights.negativeCells)} of the ${count(weights.treatedCells)} treated periods of "${column(frame.cluster.name)}" enter with a negative weight (${percent(weights.negativeWeightShare)} of all the weight). If the effect changes over time, the estimate can even have the wrong sign. The imputation and group-time estimators compare with untreated groups only.`,
      fix: robustFix(panel, spec, starts[1]),
    },
  ]
}

/** A panel without group or period effects, or one whose staggered starts give negative weights. */
export function panelFindings(panel: Panel, spec: ModelSpec, regressor: Message): Finding[] {
  const missing = findMissingEffects(panel)
  return missing ? [missingEffects(panel, missing, spec, regressor)] : negativeWeights(panel, spec, regressor)
}
