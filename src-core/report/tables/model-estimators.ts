// The rows of a table of models that only some estimators, or several outcomes, fill.
import { sidesOfInstrument } from '../../model/instruments.ts'
import { valuesOf } from '../describe.ts'
import type { Labeller } from '../labels.ts'
import { effectiveF, formatF, leadingEffect } from '../marginal.ts'
import type { ReportSpec } from '../spec.ts'
import { BLANK, figure, indented, words } from './cells.ts'
import { type Line, lineOf, type Model } from './model-lines.ts'
import { adjustedCell, asResult, holmDraws } from './outcomes.ts'

/** A column for each of several outcomes. */
export function byOutcome(model: Model): Model[] {
  const { outcomes, adjustedTest = '' } = model.result
  if (!outcomes) return [model]
  return outcomes.map((outcome) => ({
    ...model,
    result: asResult(model.result, outcome),
    adjusted: { ...outcome.adjusted, draws: valuesOf(outcome.tests[adjustedTest])?.draws, outcomes: outcomes.length },
  }))
}

function marginalLines(models: readonly Model[], spec: ReportSpec, labeller: Labeller): Line[] {
  const effects = models.map(({ result }) => leadingEffect(result, undefined, spec.digits))
  const kinds = new Map(
    effects.flatMap((effect, i) => (effect ? [[`${effect.key} ${models[i].result.param}`, i]] : [])),
  )
  return [...kinds.values()].flatMap((first) => {
    const { key, name } = effects[first] ?? {}
    const { param } = models[first].result
    const own = effects.map((effect, i) =>
      effect?.key === key && models[i].result.param === param ? effect : undefined,
    )
    const numbers = models.map(({ result }, i) => own[i] && result.marginalEffect)
    const isPercent = key === 'percentChange'
    const figures = {
      cells: [
        words(`${name} of ${labeller.term(param)}`),
        ...own.map((effect) => (effect ? figure(effect.figure) : BLANK)),
      ],
      sheet: [[param, name, ...numbers.map((effect) => (isPercent ? effect?.percentChange : effect?.estimate))]],
    }
    const errors = {
      cells: [indented(''), ...own.map((effect) => (effect?.spread ? figure(`(${effect.spread.figure})`) : BLANK))],
      sheet: [[param, `${name}, se (CV1)`, ...numbers.map((effect) => effect?.se)]],
    }
    return isPercent || !spec.standardErrors ? [figures] : [figures, errors]
  })
}

function adjustedLines(models: readonly Model[], spec: ReportSpec): Line[] {
  const lineFor = (label: string, key: 'holm' | 'romanoWolf'): Line[] => {
    const values = models.map(({ adjusted }) => adjusted?.[key])
    const cells = models.map(({ adjusted }) => {
      const draws = key === 'holm' ? holmDraws(adjusted?.draws, adjusted?.outcomes ?? 1) : adjusted?.draws
      return adjustedCell(adjusted?.[key], draws, spec)
    })
    return lineOf<number>(label, values, () => BLANK).map(({ sheet }) => ({ sheet, cells: [words(label), ...cells] }))
  }
  return [...lineFor('Holm p-value', 'holm'), ...lineFor('Romano-Wolf p-value', 'romanoWolf')]
}

export function estimatorLines(models: readonly Model[], spec: ReportSpec, labeller: Labeller): Line[] {
  const sides = models.map(({ spec: { instrument } }) => (instrument ? sidesOfInstrument(instrument) : undefined))
  const named = (side: 'endogenous' | 'instruments') =>
    sides.map((terms) => terms?.[side].map((term) => labeller.term(term)).join(', '))
  return [
    ...marginalLines(models, spec, labeller),
    ...adjustedLines(models, spec),
    ...lineOf<string>('Instrumented', named('endogenous'), words),
    ...lineOf<string>('Instruments', named('instruments'), words),
    ...lineOf(
      'First-stage effective F',
      models.map(({ result }) => effectiveF(result)),
      (f: number) => figure(formatF(f)),
    ),
  ]
}
