import { UserError } from '../../contract/errors.ts'
import { column, type Message, message } from '../../contract/message.ts'
import type { ModelSpec } from '../../contract/spec.ts'
import { compress } from '../../linear/compress.ts'
import { type Adoption, NEVER, withPanelEffects } from '../../model/adoption.ts'
import type { Problem } from '../../model/problem.ts'
import type { FixedEffect, Sample } from '../../model/sample.ts'
import { coefficientName } from '../../model/tested.ts'
import { withoutRows } from '../../model/without-rows.ts'
import { cross, isNested } from '../../numerics/grouping.ts'
import { copyOf, scale } from '../../numerics/vectors.ts'
import { comparableRows, type Panel } from './panel.ts'
import type { Rules } from './rules.ts'

export type PanelSpec = ModelSpec & { readonly comparison?: Panel['comparison'] }

export interface ReadPanel {
  readonly panel: Panel
  /** The rows that can be compared, with the fixed effects of the model. */
  readonly sample: Sample
  readonly collinear: Message[]
  readonly notes: Message[]
}

export const nameOf = ({ info }: Rules): string => info.phrase.replace(/^t/, 'T')

function checkSettings(rules: Rules, sample: Sample, spec: PanelSpec): void {
  const refuse = (setting: string, remedy: string): never => {
    throw new UserError(`${nameOf(rules)} cannot be used with ${setting}.`, remedy)
  }
  if (sample.secondCluster) refuse('two-way clustering', 'Cluster by the one column at which the treatment is set.')
  if (spec.aggregate) refuse('aggregation', 'Analyse the rows without aggregating; it works from their sums anyway.')
  if (sample.drawBy) refuse('bootstrap weights drawn by a finer grouping', 'Draw the weights by cluster.')
  if (sample.unit && !isNested(sample.unit, sample.cluster)) {
    throw new UserError(
      `Some groups of the unit "${sample.unit.name}" lie in more than one cluster of "${sample.cluster.name}".`,
      'Cluster by a column that holds whole units, or give each unit an id that no other cluster uses.',
    )
  }
}

/** The units, the periods, and the fixed effects that neither implies. */
function effectsOf(rules: Rules, sample: Sample, { unit, period }: Adoption): FixedEffect[] {
  const others = sample.fixedEffects.filter((effect) => !isNested(unit, effect) && !isNested(period, effect))
  if (rules.takesOtherEffects || others.length === 0) return [unit, period, ...others]
  const [{ name }] = others
  throw new UserError(
    `${nameOf(rules)} takes fixed effects for the units and the periods only, and "${name}" is neither.`,
    isNested(others[0], unit)
      ? `Choose "${name}" as the unit, or use the imputation estimator.`
      : `Move "${name}" to the controls as categories, or use the imputation estimator.`,
  )
}

function causeOf({ name }: FixedEffect, place: number): Message {
  if (place === 0) return message`their ${column(name)} is treated throughout`
  return message`no row with their ${column(name)} is untreated`
}

/** Lays a sample out for an estimator. The regressors that are not asked about are its covariates. */
export function readPanel(
  rules: Rules,
  { sample: given, asked }: Problem,
  adoption: Adoption,
  spec: PanelSpec,
): ReadPanel {
  checkSettings(rules, given, spec)
  const whole = withPanelEffects(given, adoption)
  const effects = effectsOf(rules, given, adoption)
  const { kept, lost } = comparableRows(effects, adoption.period, adoption.starts)
  const dropped = lost.flatMap((rows, place) => (rows > 0 ? [{ cause: causeOf(effects[place], place), rows }] : []))
  const sample = withoutRows(whole.sample, kept, dropped)
  const { fixedEffects, period = adoption.period } = withoutRows({ ...whole.sample, fixedEffects: effects }, kept, [])
  const cohorts = {
    codes: kept.map((row) => Math.min(adoption.starts[row], period.count)),
    count: period.count + 1,
  }
  const covariates = sample.regressors.filter((_, j) => !asked.includes(j))
  // The grouping for bootstrap weights is one that compression never rotates across.
  const compressed = compress({ ...sample, regressors: covariates, fixedEffects, drawBy: cross(cohorts, period) })
  const frame = { ...compressed.frame, period: compressed.frame.period ?? period, drawBy: undefined }
  const { model, kept: independent } = rules.covariates(compressed)
  const unitStarts = new Int32Array(fixedEffects[0].count).fill(NEVER)
  for (let i = 0; i < kept.length; i++) unitStarts[fixedEffects[0].codes[i]] = adoption.starts[kept[i]]
  const regressors = model.span.basis.map((basis) => scale(copyOf(basis), Math.sqrt(frame.observations)))
  return {
    panel: {
      data: { frame, fixedEffects: compressed.fixedEffects, intercept: true, regressors, outcome: compressed.outcome },
      starts: compressed.fixedEffects[0].codes.map((unit) => unitStarts[unit]),
      repeats: cross(fixedEffects[0], period).count < kept.length,
      comparison: spec.comparison ?? 'not-yet',
    },
    sample,
    collinear: covariates.filter((_, j) => !independent.includes(j)).map(coefficientName),
    notes: whole.notes,
  }
}
