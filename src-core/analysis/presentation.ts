// What a table or a sentence must know of a model besides its estimates, whatever the estimator.
import { level } from '../contract/message.ts'
import type { CoreAnalysisResult, CoreInference } from '../contract/results/analysis.ts'
import { columnsToSearch } from '../data/column-names.ts'
import { type Column, quoteName } from '../data/table.ts'
import { columnIfSound, labelsIn } from '../model/labels.ts'
import type { Problem } from '../model/problem.ts'
import { type FixedEffect, isNestedInClusters, type Sample } from '../model/sample.ts'
import type { Regressor } from '../model/terms.ts'
import { coefficientName } from '../model/tested.ts'
import { perObject } from '../numerics/memo.ts'
import { sum } from '../numerics/vectors.ts'
import type { AnalysisSpec } from '../spec/specs.ts'
import { unitsOf } from './units.ts'

export function factorsOf({ parts = [] }: Regressor): NonNullable<CoreInference['factors']> {
  return parts.map((part) => ({ name: part.column, ...(part.level && { level: level(part.column, part.level.id) }) }))
}

/** Whether the column has one value in each group and another in every other. Most fail within a few rows. */
function groupsAlike(column: Column, { codes, count }: FixedEffect, rows: Int32Array): boolean {
  const cells = column.kind === 'text' ? column.codes : column.values
  const valueOf = new Float64Array(count).fill(NaN)
  const taken = new Set<number>()
  for (let place = 0; place < rows.length; place++) {
    const value = cells[rows[place]]
    if (valueOf[codes[place]] === value) continue
    if (Number.isNaN(value) || !Number.isNaN(valueOf[codes[place]]) || taken.has(value)) return false
    valueOf[codes[place]] = value
    taken.add(value)
  }
  return true
}

const groupingsOf = perObject((sample: Sample): CoreAnalysisResult['groupings'] => {
  const { table, rows, fixedEffects } = sample
  const searched = fixedEffects.length > 0 ? columnsToSearch(table.names, table.rows).searched : []
  const candidates = searched.flatMap((name) => columnIfSound(quoteName(name), table))
  return fixedEffects.map((effect) => {
    const { name, columns = [] } = effect
    const sameAs = candidates.filter((column) => column.name !== name && groupsAlike(column, effect, rows))
    return {
      name,
      ...(columns.length > 1 && { columns }),
      ...(sameAs.length > 0 && { sameAs: sameAs.map((column) => column.name) }),
    }
  })
})

function controlsOf({ sample, asked }: Problem): string[][] {
  const controls = sample.regressors.filter((_, index) => !asked.includes(index))
  const terms = controls.map(({ parts = [] }) => parts.map(({ column }) => column))
  return [...new Map(terms.map((columns) => [JSON.stringify(columns), columns])).values()]
}

function weightedSum(values: Float64Array, rows: Int32Array, weights?: Float64Array): number {
  let total = 0
  for (let place = 0; place < rows.length; place++) total += values[rows[place]] * (weights ? weights[place] : 1)
  return total
}

const outcomeMeanOf = perObject(({ outcome, rows, weights }: Sample): number => {
  const [values] = outcome.numbers
  return (!weights && rows.length === values.length ? sum(values) : weightedSum(values, rows, weights)) / rows.length
})

type Presentation = Pick<
  CoreAnalysisResult,
  'fixedEffects' | 'groupings' | 'regressors' | 'controls' | 'outcomeMean' | 'units' | 'labels'
>

/** `used` counts the observations of the fit. Where they are not the sample's rows, the mean is the estimator's to give. */
export function presentationOf(problem: Problem, spec: AnalysisSpec, used: number): Presentation {
  const { sample } = problem
  const labels = labelsIn(sample.table, sample.regressors, spec)
  return {
    fixedEffects: sample.fixedEffects.map((effect) => ({
      name: effect.name,
      levels: effect.count,
      nested: isNestedInClusters(effect, sample),
    })),
    groupings: groupingsOf(sample),
    regressors: sample.regressors.map((regressor) => ({
      name: coefficientName(regressor),
      factors: factorsOf(regressor),
    })),
    controls: controlsOf(problem),
    ...(used === sample.rows.length && { outcomeMean: outcomeMeanOf(sample) }),
    units: unitsOf(problem, spec),
    ...(labels.length > 0 && { labels }),
  }
}
