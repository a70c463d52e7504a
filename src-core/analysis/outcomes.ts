// Several outcomes on their common sample, with p-values that allow for their number.
import { UserError } from '../contract/errors.ts'
import { counted, type Message, message, ownWords, term } from '../contract/message.ts'
import type { CoreAnalysisResult, CoreOutcome } from '../contract/results/analysis.ts'
import type { Tail } from '../contract/spec.ts'
import type { Table } from '../data/table.ts'
import { isOffered } from '../inference/method.ts'
import { labelsOf, methodById } from '../inference/methods.ts'
import { holm, romanoWolf } from '../inference/multiple-tests.ts'
import { outcomeTerms } from '../model/outcomes.ts'
import { drawSample } from '../model/sample.ts'
import type { AnalysisSpec } from '../spec/specs.ts'
import type { AnalysisOptions } from './analyse.ts'
import { type FitCache, fitSpec, type Fitted } from './fit.ts'
import { mainQuestion } from './hypotheses.ts'
import { verdictOn } from './recommend.ts'
import { withoutClusters } from './subgroups.ts'

type Analyse = (table: Table, spec: AnalysisSpec, options: AnalysisOptions) => CoreAnalysisResult

interface Analysed {
  readonly result: CoreAnalysisResult
  readonly draws?: Float64Array
}

/** The restricted bootstraps whose draws the outcomes share, in order of preference. */
const ADJUSTED = ['wcr', 'wre']

function refuseOtherRepeats(spec: AnalysisSpec): void {
  const other = [
    spec.splitBy !== undefined && 'subgroups',
    spec.testing === 'each' && 'coefficients tested one by one',
    spec.by !== undefined && 'effects by event time or cohort',
    spec.aggregate && 'cluster-by-period means',
  ].find(Boolean)
  if (!other) return
  throw new UserError(`Several outcomes cannot be combined with ${other}.`, 'Analyse one outcome at a time for that.')
}

/** The test to adjust. A bootstrap that gives way for being slow runs only if it is asked for. */
function testToAdjust(first: Fitted, spec: AnalysisSpec): { method: string; bootstrap: string } {
  const examined = first.model.examine(mainQuestion(first, spec).restrictions)
  const bootstrap = ADJUSTED.find((id) => isOffered(methodById(id), examined.estimate)) ?? ADJUSTED[0]
  const { method, slower } = verdictOn(first, examined, spec)
  return { method: slower && !spec.methods?.includes(bootstrap) ? method : bootstrap, bootstrap }
}

/** The model of one outcome on the common sample. */
function fitOf(first: Fitted, table: Table, spec: AnalysisSpec, place: number): Fitted {
  if (place === 0) return first
  const { sample, asked } = first.problem
  const outcome = sample.outcomes?.[place] ?? sample.outcome
  try {
    return fitSpec(table, spec, { asked, sample: { ...sample, outcome } })
  } catch (error) {
    if (!(error instanceof UserError)) throw error
    throw new UserError(`For the outcome "${outcome.name}": ${error.problem}`, error.remedy)
  }
}

/** Statistics turned so that large values are extreme. An equal-tail test is taken as symmetric. */
function oriented(tail: Tail, isJoint: boolean): (statistic: number) => number {
  if (isJoint || tail === 'upper') return (statistic) => statistic
  return tail === 'lower' ? (statistic) => -statistic : Math.abs
}

/** The draws are the same for all outcomes only if each has every cluster, and keeps every draw. */
function sharedDraws(analysed: readonly Analysed[], clusters: number, method: string): Float64Array[] | undefined {
  const draws = analysed.flatMap(({ result, draws }) =>
    draws && result.clusters === clusters && result.clusterings.length === 1 && 'p' in result.tests[method]
      ? [draws]
      : [],
  )
  return draws.length === analysed.length && draws.every(({ length }) => length === draws[0].length) ? draws : undefined
}

function adjust(analysed: readonly Analysed[], clusters: number, method: string, tail: Tail) {
  const answers = analysed.flatMap(({ result }, place) => {
    const test = result.tests[method]
    return 'unavailable' in test ? [] : [{ place, p: test.p, statistic: test.statistic ?? NaN }]
  })
  const byHolm = holm(
    answers.map(({ p }) => p),
    analysed.length,
  )
  const orient = oriented(tail, analysed[0].result.estimate === undefined)
  const draws = sharedDraws(analysed, clusters, method)?.map((statistics) => statistics.map((value) => orient(value)))
  const observed = answers.map(({ statistic }) => orient(statistic))
  const byRomanoWolf = draws && romanoWolf(observed, draws)
  return analysed.map((_, place): CoreOutcome['adjusted'] => {
    const at = answers.findIndex((answer) => answer.place === place)
    return at < 0 ? {} : { holm: byHolm[at], ...(byRomanoWolf && { romanoWolf: byRomanoWolf[at] }) }
  })
}

function warningsFor(
  outcomes: readonly CoreOutcome[],
  commonRows: number,
  method: string,
  bootstrap: string,
): Message[] {
  const [fullest] = outcomes.toSorted((a, b) => b.ownRows - a.ownRows)
  const { label } = labelsOf(method)
  const ofBootstrap = ownWords(labelsOf(bootstrap).label)
  const isQuick = method !== bootstrap
  const suits = ({ verdict }: CoreOutcome): boolean =>
    isQuick
      ? verdict.method === method
      : verdict.slower !== undefined || methodById(verdict.method).family === 'bootstrap'
  return [
    fullest.ownRows > commonRows &&
      message`All outcomes use the ${counted(commonRows, 'row')} where every one is known. That loses up to ${counted(fullest.ownRows - commonRows, 'row')}, for "${term(fullest.outcome)}".`,
    !outcomes.every(suits) &&
      message`The adjusted p-values rest on ${ownWords(label)}, which does not suit this design. They may be far off.`,
    outcomes.some(({ adjusted }) => adjusted.romanoWolf === undefined) &&
      (isQuick && outcomes[0].clusterings.length === 1
        ? message`Holm's p-values adjust ${ownWords(label)}. Romano-Wolf p-values need a bootstrap, which is slow here. For them, add this test: ${ofBootstrap}.`
        : message`There are no Romano-Wolf p-values: they need one-way clustering, and ${ofBootstrap} on the same clusters for every outcome.`),
  ].filter((warning) => warning !== false)
}

function entryOf(result: CoreAnalysisResult, ownRows: number, adjusted: CoreOutcome['adjusted']): CoreOutcome {
  const { outcome, n, clusters, clusterings, outcomeMean, rSquared, withinRSquared, units } = result
  const { param, members, factors, estimate, marginalEffect, tests, diagnostics, verdict } = withoutClusters(result)
  const { coefficients, warnings } = result
  return {
    ...{ outcome, n, ownRows, clusters, clusterings, outcomeMean, rSquared, withinRSquared, units, coefficients },
    ...{ param, members, factors, estimate, marginalEffect, null: result.null, tests, diagnostics, verdict },
    warnings,
    adjusted,
  }
}

/** Undefined unless the spec has several outcomes. The top of the result is the first one's. */
export function analyseOutcomes(
  table: Table,
  spec: AnalysisSpec,
  analyse: Analyse,
  { cache, measure, onProgress, onTests }: AnalysisOptions & { readonly cache: FitCache },
): CoreAnalysisResult | undefined {
  const terms = table.names.includes(spec.outcome) ? [] : outcomeTerms(spec.outcome)
  if (terms.length < 2) return undefined
  refuseOtherRepeats(spec)
  const first = cache.fit(table, spec)
  const { sample } = first.problem
  const { method, bootstrap } = testToAdjust(first, spec)
  const analysed = terms.map((_, place): Analysed => {
    const fitted = fitOf(first, table, spec, place)
    const kept: Float64Array[] = []
    const result = analyse(table, spec, {
      cache: { fit: () => fitted },
      measure,
      onTests: place === 0 ? onTests : undefined,
      watched: { method, onDraws: ({ statistic }) => kept.push(statistic) },
      onProgress: ({ fraction }) =>
        onProgress?.({ fraction: (place + fraction) / terms.length, label: `Outcome ${place + 1} of ${terms.length}` }),
    })
    return { result, draws: kept.at(0) }
  })
  const adjusted = adjust(analysed, sample.cluster.count, method, spec.tail)
  const isWhole = sample.report.dropped.length === 0
  const outcomes = analysed.map(({ result }, place) => {
    const { rows } = isWhole ? sample : drawSample(table, { ...spec, outcome: terms[place] })
    return entryOf(result, rows.length, adjusted[place])
  })
  const [{ result }] = analysed
  const own = (warning: unknown) => !result.warnings.some((known) => JSON.stringify(known) === JSON.stringify(warning))
  const ofOthers = outcomes.flatMap(({ outcome, warnings }) =>
    warnings
      .filter(own)
      .flatMap((warning) => (typeof warning === 'string' ? [] : message`For "${term(outcome)}": ${warning}`)),
  )
  return {
    ...result,
    warnings: [...warningsFor(outcomes, sample.rows.length, method, bootstrap), ...result.warnings, ...ofOthers],
    outcomes,
    adjustedTest: method,
  }
}
