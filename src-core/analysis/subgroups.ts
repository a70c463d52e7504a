import { UserError } from '../contract/errors.ts'
import { counted, level, listed, literal, type Message, message, ownWords, term, textOf } from '../contract/message.ts'
import type { CoreAnalysisResult, CoreDifference, CoreInference, CoreSubgroup } from '../contract/results/analysis.ts'
import type { Column, Table } from '../data/table.ts'
import { worstOf } from '../diagnostics/grades.ts'
import type { Restrictions } from '../estimators/estimator.ts'
import { type Categories, categoriesOf } from '../model/categories.ts'
import { type Problem, problemOf } from '../model/problem.ts'
import { columnOf } from '../model/terms.ts'
import { isNested } from '../numerics/grouping.ts'
import { range } from '../numerics/vectors.ts'
import type { AnalysisSpec } from '../spec/specs.ts'
import type { AnalysisOptions } from './analyse.ts'
import { createFitCache, fitSpec, type Fitted } from './fit.ts'
import { groupsOf, isKnown, keeping } from './groups.ts'
import { mainQuestion } from './hypotheses.ts'
import { infer } from './infer.ts'
import { interacted } from './interacted.ts'

type Analyse = (table: Table, spec: AnalysisSpec, options: AnalysisOptions) => CoreAnalysisResult
type Estimated = Exclude<CoreSubgroup, { unavailable: unknown }>

/** What every subgroup shares. */
interface Split {
  readonly whole: Fitted
  /** The spec of one subgroup, on a table that has the definitions and the filter already. */
  readonly spec: AnalysisSpec
  readonly column: Column
  /** The sample's rows that have a value of the column, and their groups. */
  readonly rows: Int32Array
  readonly groups: Categories
}

/** A subgroup's figures for single clusters would be many, and beside the whole sample's they would tell of single rows. */
export function withoutClusters<Tested extends CoreInference>(inference: Tested): Tested {
  const { treatment: _treatment, ...diagnostics } = inference.diagnostics
  const tests = Object.entries(inference.tests).map(([id, test]): [string, typeof test] => {
    if ('unavailable' in test) return [id, test]
    const { groups: _groups, histogram: _histogram, curve: _curve, ...values } = test
    return [id, values]
  })
  return { ...inference, tests: Object.fromEntries(tests), diagnostics: { ...diagnostics, clusters: [] } }
}

/** The levels from which the tested dummies are measured. */
function basesOf({ sample, asked }: Problem): string {
  const bases = asked.flatMap((index) => sample.regressors[index].parts ?? []).map((part) => part.defaultBase?.id)
  return JSON.stringify([...new Set(bases)])
}

function failed(error: unknown): { unavailable: Message } {
  if (error instanceof UserError) return { unavailable: literal(error.problem) }
  throw error
}

function subgroupOf(split: Split, code: number, analyse: Analyse, options: AnalysisOptions): CoreSubgroup {
  const { whole, spec, groups } = split
  const rows = split.rows.filter((_, place) => groups.codes[place] === code)
  const named = { value: groups.id(code), label: level(groups.name, groups.label(code)), n: rows.length }
  const table = keeping(whole.problem.sample.table, rows)
  const cache = createFitCache()
  try {
    if (basesOf(cache.fit(table, spec).problem) !== basesOf(whole.problem)) {
      return { ...named, unavailable: message`It has no row at the level from which the effect is measured.` }
    }
    const { each, ...result } = withoutClusters(analyse(table, spec, { ...options, cache }))
    const { param, members, factors, estimate, marginalEffect, tests, diagnostics, verdict, warnings } = result
    const { n, clusters, clusterings, outcomeMean, rSquared, withinRSquared } = result
    const fit = { n, clusters, clusterings, outcomeMean, rSquared, withinRSquared, warnings }
    const inference = { param, members, factors, estimate, null: result.null, tests, diagnostics, verdict }
    const tested = [param, ...(members ?? [])].map(textOf)
    return {
      ...named,
      ...fit,
      ...inference,
      ...(marginalEffect && { marginalEffect }),
      coefficients: result.coefficients.filter(({ name }) => tested.includes(textOf(name))),
      each: each?.map(withoutClusters),
    }
  } catch (error) {
    return { ...named, ...failed(error) }
  }
}

/** The whole sample's restrictions, on the regressors of the same names in a sample with fewer rows. */
function carriedOver(restrictions: Restrictions, from: Problem, to: Problem): Restrictions | undefined {
  const names = to.sample.regressors.map(({ name }) => name)
  const carried = restrictions.map((restriction) =>
    restriction.map(([index, multiplier]) => [names.indexOf(from.sample.regressors[index].name), multiplier] as const),
  )
  return carried.flat().every(([index]) => index >= 0) ? carried : undefined
}

function contrastName(tested: Message, column: string, compared: readonly Estimated[]): Message {
  const labels = compared.map(({ label }) => (typeof label === 'string' ? literal(label) : label))
  return labels.length === 2
    ? message`${tested} where ${term(column)} is ${labels[1]}, less where it is ${labels[0]}`
    : message`differences in ${tested} between ${term(column)} ${listed(labels)}`
}

/** A difference is known no better than the estimates that it compares. */
function cappedByGroups({ verdict }: CoreInference, compared: readonly Estimated[]): CoreInference['verdict'] {
  const grade = worstOf(verdict.grade, ...compared.map((group) => group.verdict.grade))
  if (grade === verdict.grade) return verdict
  const reason = message`The grade is that of the weakest subgroup, as a difference is no more reliable than its parts.`
  return { ...verdict, grade, reasons: [reason, ...(verdict.grade === 'reliable' ? [] : verdict.reasons)] }
}

function differenceOf(split: Split, subgroups: readonly CoreSubgroup[], options: AnalysisOptions): CoreDifference {
  const { whole, column } = split
  const compared = subgroups.filter((group) => 'tests' in group)
  if (compared.length < 2) return { unavailable: message`Fewer than two subgroups have an estimate.` }
  if (whole.estimator.info.id !== 'least-squares') {
    return {
      unavailable: message`The test needs one model with every term interacted, which the estimator "${ownWords(whole.estimator.info.title)}" does not fit. Use least squares to test the difference.`,
    }
  }
  const rows = split.rows.filter((_, place) => 'tests' in subgroups[split.groups.codes[place]])
  const table = keeping(whole.problem.sample.table, rows)
  // The direction of a one-sided test is that of the effect, and says nothing of which group has more of it.
  const spec = { ...split.spec, tail: split.spec.tail === 'equal-tail' ? 'equal-tail' : 'symmetric' } as const
  const pooled = problemOf(table, spec)
  const groups = categoriesOf(column, pooled.sample.rows)
  if (spec.aggregate && !isNested(pooled.sample.cluster, groups)) {
    return { unavailable: message`Cluster-by-period means mix the subgroups. Analyse the rows to test the difference.` }
  }
  const notIdentified = { unavailable: message`A tested coefficient cannot be estimated in every subgroup.` }
  const question = mainQuestion(whole, spec)
  const tested = carriedOver(question.restrictions, whole.problem, pooled)
  if (!tested) return notIdentified
  const { problem, restrictions } = interacted(pooled, groups, tested)
  const fitted = fitSpec(table, spec, problem)
  if (fitted.model.tested.length < problem.asked.length) return notIdentified
  const name = contrastName(question.name, column.name, compared)
  const { members: _members, ...inference } = infer(
    fitted,
    { name, restrictions, nullValues: restrictions.map(() => 0) },
    spec,
    {
      perCluster: false,
      measure: options.measure,
      onProgress: (fraction, label) => options.onProgress?.({ fraction, label }),
    },
  )
  const { n, clusters, clusterings } = fitted.model.summary(1 - spec.level)
  return { n, clusters, clusterings, ...withoutClusters(inference), verdict: cappedByGroups(inference, compared) }
}

/** The result with the same analysis in each group of `splitBy`, and the test that the groups' effects are equal. */
export function withSubgroups(
  result: CoreAnalysisResult,
  whole: Fitted,
  { splitBy, ...spec }: AnalysisSpec,
  analyse: Analyse,
  { measure, onProgress }: AnalysisOptions,
): CoreAnalysisResult {
  if (splitBy === undefined) return result
  const { sample } = whole.problem
  const column = columnOf(splitBy, sample.table)
  if (result.clusterings.some(({ name }) => name === column.name)) {
    throw new UserError(
      `"${column.name}" is the column to cluster by, so each subgroup would be a single cluster.`,
      'Split by a column whose groups each hold several clusters.',
    )
  }
  const rows = sample.rows.filter((row) => isKnown(column, row))
  const split = {
    whole,
    spec: { ...spec, define: [], where: undefined, by: undefined },
    column,
    rows,
    groups: groupsOf(column, rows),
  }
  const { count } = split.groups
  const stage = (place: number, label: string): AnalysisOptions => ({
    measure,
    onProgress: ({ fraction }) => onProgress?.({ fraction: (place + fraction) / (count + 1), label }),
  })
  const groups = range(count).map((code) =>
    subgroupOf(split, code, analyse, stage(code, `Subgroup ${code + 1} of ${count}`)),
  )
  const difference = (): CoreDifference => {
    try {
      return differenceOf(split, groups, stage(count, 'Testing the difference'))
    } catch (error) {
      return failed(error)
    }
  }
  const unplaced = sample.rows.length - rows.length
  const gap = message`The subgroups leave out ${counted(unplaced, 'row')} where ${term(column.name)} is missing.`
  return {
    ...result,
    warnings: [...result.warnings, ...(unplaced > 0 ? [gap] : [])],
    splitBy: column.name,
    groups,
    difference: difference(),
  }
}
