// What each model holds constant. Every control is in the table, by its coefficients or by a row of Yes and No.
import type { AnalysisResult } from '../../contract/result.ts'
import { distinct, isJoint } from '../describe.ts'
import type { Labeller } from '../labels.ts'
import { letterOf, type Line, type Model, yesNoLine } from './model-lines.ts'

/** With more than these, in one term or in all, the coefficients of controls would bury the effect. */
const MOST_OF_A_TERM = 3
const MOST_IN_ALL = 6
/** In characters. A longer list of controls goes in the notes. */
const LONGEST_LIST = 56

type FixedEffect = NonNullable<AnalysisResult['groupings']>[number]

const keyOf = (columns: readonly string[]): string => JSON.stringify(columns.toSorted())

/** A result saved by version 1.0 does not list its controls. */
function controlsOf({ result, spec }: Model): string[][] {
  return result.controls ?? spec.regressors.filter((term) => !spec.param.includes(term)).map((term) => [term])
}

function coefficientsOf(control: readonly string[], result: AnalysisResult): string[] {
  const { coefficients, regressors = coefficients.map(({ name }) => ({ name, factors: [{ name }] })) } = result
  const estimated = new Set(coefficients.map(({ name }) => name))
  return regressors
    .filter(
      ({ name, factors }) => estimated.has(name) && keyOf(factors.map((factor) => factor.name)) === keyOf(control),
    )
    .map(({ name }) => name)
}

export function testedTerms(results: readonly AnalysisResult[]): string[] {
  return distinct(results.flatMap((result) => [...(result.members ?? []), result.param]))
}

/** The coefficients that a table of these models has unless others are chosen. */
export function usualCoefficients(models: readonly Model[]): string[] {
  const results = models.map(({ result }) => result)
  const joint = results.filter(isJoint).map(({ param }) => param)
  const tested = testedTerms(results).filter((term) => !joint.includes(term))
  const controls = models
    .flatMap((model) => controlsOf(model).map((control) => coefficientsOf(control, model.result)))
    .filter(({ length }) => length <= MOST_OF_A_TERM)
  const shown = distinct(controls.flat()).filter((name) => !tested.includes(name))
  return [...tested, ...(shown.length <= MOST_IN_ALL ? shown : [])]
}

/** The controls whose coefficients are not among `terms`. Those that are in the same models share a row. */
export function controlLines(
  models: readonly Model[],
  terms: readonly string[],
  labeller: Labeller,
  hasNotes: boolean,
): Line[] {
  const isShown = (control: string[], { result }: Model) => {
    const names = coefficientsOf(control, result)
    return names.length > 0 && names.every((name) => terms.includes(name))
  }
  const unseen = models.flatMap((model) => controlsOf(model).filter((control) => !isShown(control, model)))
  const rows = new Map<string, { present: boolean[]; names: string[] }>()
  for (const [key, control] of new Map(unseen.map((columns) => [keyOf(columns), columns]))) {
    const present = models.map((model) => controlsOf(model).some((own) => keyOf(own) === key))
    const row = rows.get(present.join()) ?? { present, names: [] }
    row.names.push(labeller.factors(control.map((name) => ({ name }))))
    rows.set(present.join(), row)
  }
  const lists = [...rows.values()].map(({ present, names }) => ({ present, text: names.join(', ') }))
  const long = lists.filter(({ text }) => hasNotes && text.length > LONGEST_LIST)
  return lists.flatMap((list) => {
    if (!long.includes(list)) return yesNoLine(`Controls: ${list.text}`, list.present)
    const name = `Controls, set ${letterOf(long.indexOf(list))}`
    return yesNoLine(name, list.present).map((line) => ({ ...line, notes: [`${name}: ${list.text}.`] }))
  })
}

const columnsOf = ({ name, columns = [name] }: FixedEffect): string[] => columns

/**
 * Whether two sets group the rows alike in every model that has either, as state and state_code do. A model can vouch
 * only for single columns, so one that is set against a combination need not.
 */
function meanTheSame(a: FixedEffect, b: FixedEffect, all: readonly FixedEffect[]): boolean {
  const answers = (own: FixedEffect, other: FixedEffect): boolean[] =>
    other.columns
      ? []
      : all
          .filter((effect) => keyOf(columnsOf(effect)) === keyOf(columnsOf(own)))
          .map(({ sameAs = [] }) => sameAs.includes(other.name))
  const both = [...answers(a, b), ...answers(b, a)]
  return keyOf(columnsOf(a)) === keyOf(columnsOf(b)) || (both.length > 0 && both.every(Boolean))
}

export function fixedEffectLines(results: readonly AnalysisResult[], labeller: Labeller): Line[] {
  const effects = results.map((result): FixedEffect[] => result.groupings ?? result.fixedEffects)
  const all = effects.flat()
  const rows: FixedEffect[][] = []
  for (const effect of all) {
    const row = rows.find(([first]) => meanTheSame(first, effect, all))
    if (row) row.push(effect)
    else rows.push([effect])
  }
  return rows.flatMap((alike) =>
    yesNoLine(
      `${labeller.factors(columnsOf(alike[0]).map((name) => ({ name })))} fixed effects`,
      effects.map((own) => own.some((effect) => alike.includes(effect))),
    ),
  )
}
