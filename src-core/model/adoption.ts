// Who takes up a treatment and when, for whatever counts time from the start.
import { UserError } from '../contract/errors.ts'
import { column, listed, type Message, message } from '../contract/message.ts'
import { cross, eachAlone, type Grouping, isNested } from '../numerics/grouping.ts'
import type { Categories } from './categories.ts'
import type { Problem } from './problem.ts'
import type { Sample } from './sample.ts'
import { fillRegressor } from './terms.ts'

/** The start of a unit that is never seen treated. It comes after every period. */
export const NEVER = 2 ** 30

/** A 0/1 treatment that the rows of a unit share, and that stays on. */
export interface Adoption {
  readonly unit: Categories
  readonly period: Categories
  /** For each row, its unit's cohort: the first period in which the unit is seen treated. */
  readonly starts: Int32Array
}

/** For each row, the first period in which its unit has a treated row. */
export function startsOf(unit: Grouping, period: Grouping, isTreated: (row: number) => boolean): Int32Array {
  const first = new Int32Array(unit.count).fill(NEVER)
  const starts = new Int32Array(unit.codes.length)
  for (let row = 0; row < starts.length; row++) {
    if (isTreated(row) && period.codes[row] < first[unit.codes[row]]) first[unit.codes[row]] = period.codes[row]
  }
  for (let row = 0; row < starts.length; row++) starts[row] = first[unit.codes[row]]
  return starts
}

/** 1 for each level of a grouping that has an untreated row. */
export function seenUntreated({ codes, count }: Grouping, period: Grouping, starts: Int32Array): Uint8Array {
  const seen = new Uint8Array(count)
  for (let row = 0; row < codes.length; row++) if (period.codes[row] < starts[row]) seen[codes[row]] = 1
  return seen
}

export function requireTime(time: Categories | undefined, purpose: string): Categories {
  if (time) return time
  throw new UserError(`${purpose} needs to know which column is time.`, 'Choose the time variable.')
}

function treatmentValues({ sample, asked }: Problem, purpose: string): Float64Array {
  if (asked.length !== 1) {
    throw new UserError(
      `${purpose} takes one treatment, and ${asked.length} coefficients are tested.`,
      'Test the one 0/1 column that marks treatment. It needs no lead or lag columns.',
    )
  }
  const regressor = sample.regressors[asked[0]]
  const values = new Float64Array(sample.rows.length)
  fillRegressor(regressor, eachAlone(values.length).codes, sample.rows, values.length, values, 0)
  if (values.every((value) => value === 0 || value === 1)) return values
  throw new UserError(
    `${purpose} needs a treatment that is 0 or 1, and "${regressor.name}" takes other values.`,
    'Make a column that is 1 from the start of the treatment on, and 0 otherwise.',
  )
}

function isShared(values: Float64Array, unit: Grouping, period: Grouping): boolean {
  return isNested(cross(unit, period), { codes: Int32Array.from(values), count: 1 })
}

function notShared({ sample, asked }: Problem, values: Float64Array, { unit, period }: Adoption): UserError {
  const finer = sample.fixedEffects.find((effect) => isNested(effect, unit) && isShared(values, effect, period))
  return new UserError(
    `"${sample.regressors[asked[0]].name}" differs between rows of the same "${unit.name}" and "${period.name}".`,
    `As the unit, choose the column whose groups take up the treatment${finer ? `: "${finer.name}"` : ''}.`,
  )
}

function switchesOff({ sample, asked }: Problem, { unit, period }: Adoption, offRows: Int32Array): UserError {
  const units = new Set(offRows.map((row) => unit.codes[row])).size
  const first = offRows.reduce((best, row) => (period.codes[row] < period.codes[best] ? row : best))
  const when = period.label(period.codes[first])
  return new UserError(
    `"${sample.regressors[asked[0]].name}" switches off again in ${units} of the ${unit.count} groups of "${unit.name}", first in ${when}, so time since the start has no meaning there.`,
    `Keep only the periods before ${when}, leave out those groups, or make a treatment that stays on from its first start. To study a repeal, test 1 minus the treatment.`,
  )
}

/** `purpose` names what needs this, to open the sentence of a refusal: "An event study". */
export function readAdoption(problem: Problem, time: () => Categories | undefined, purpose: string): Adoption {
  const { sample, asked } = problem
  const values = treatmentValues(problem, purpose)
  const period = requireTime(sample.period ?? time(), purpose)
  const unit = sample.unit ?? sample.cluster
  const starts = startsOf(unit, period, (row) => values[row] === 1)
  const adoption = { unit, period, starts }
  const offRows = eachAlone(values.length).codes.filter((row) => values[row] === 0 && period.codes[row] >= starts[row])
  if (offRows.length > 0) {
    throw isShared(values, unit, period)
      ? switchesOff(problem, adoption, offRows)
      : notShared(problem, values, adoption)
  }
  if (starts.some((start, row) => start !== NEVER && period.codes[row] < start)) return adoption
  throw new UserError(
    `No group of "${unit.name}" is seen both before and after "${sample.regressors[asked[0]].name}" starts.`,
    'Test a column that is 0 before the start and 1 from then on, not one that marks the treated groups throughout.',
  )
}

/** Time since a start is measured within units and periods, so their effects are added where the model lacks them. */
export function withPanelEffects(
  sample: Sample,
  { unit, period }: Pick<Adoption, 'unit' | 'period'>,
): { sample: Sample; notes: Message[] } {
  const added = [unit, period].filter((needed) => !sample.fixedEffects.some((effect) => isNested(effect, needed)))
  const names = listed(added.map(({ name }) => message`"${column(name)}"`))
  return {
    sample: { ...sample, period, fixedEffects: [...sample.fixedEffects, ...added] },
    notes: added.length > 0 ? [message`Fixed effects for ${names} were added, as the comparison needs them.`] : [],
  }
}
