// Notes are printed in the paper, so they tell its reader what the figures are and ask nothing of the author.
import type { Inference, TestResult } from '../../contract/result.ts'
import {
  describeNull,
  distinct,
  isJoint,
  nameTest,
  shortLabelOf,
  standardError,
  TAIL_PHRASES,
  valuesOf,
} from '../describe.ts'
import { caveatsOf } from '../findings.ts'
import { formatPInterval, joinWords, STARS_LEGEND } from '../format.ts'
import type { Labeller } from '../labels.ts'
import { coefficientScale } from '../marginal.ts'
import type { ReportSpec } from '../spec.ts'
import { inferencesOf, type Model } from './model-lines.ts'
import { estimatorOf } from './model-summary.ts'
import { chosenMethods, shownError, starringMethod } from './model-terms.ts'

export function filterNotes(filters: readonly string[] = [], labeller: Labeller): string[] {
  const conditions = filters.map((filter) => labeller.condition(filter))
  return conditions.length > 0 ? [`The data are restricted to: ${conditions.join('; ')}.`] : []
}

/** `terms` are the rows of the table. */
export function modelNotes(models: readonly Model[], terms: readonly string[], spec: ReportSpec, labeller: Labeller) {
  const estimators = distinct(models.map(estimatorOf))
  const hasGStar = models.some(({ result }) => result.diagnostics.gStar)
  const hasUntested = models.some(({ result }) =>
    result.coefficients.some(
      ({ name }) => terms.includes(name) && !inferencesOf(result).some(({ param }) => param === name),
    ),
  )
  return [
    ...(estimators.length === 1 ? [`Estimator: ${estimators[0]}.`] : []),
    ...(spec.standardErrors ? ['Cluster-robust (CV1) standard errors are in parentheses.'] : []),
    ...byColumn(models.map((model) => sentencesFor(model, terms, spec, labeller))),
    ...(hasGStar ? ['G* is the effective number of clusters of Carter, Schnepel and Steigerwald (2017).'] : []),
    ...(spec.stars
      ? [`${STARS_LEGEND}${hasUntested ? '; for terms with no p-value shown, by the CV1 t test' : ''}.`]
      : []),
  ]
}

function sentencesFor(model: Model, terms: readonly string[], spec: ReportSpec, labeller: Labeller): string[] {
  const { result } = model
  const scale = coefficientScale(result)
  const shown = inferencesOf(result).filter(({ param }) => terms.includes(param))
  return distinct([
    ...filterNotes(model.filters, labeller),
    ...(scale ? [`Coefficients are changes in ${scale}.`] : []),
    ...shown.flatMap((inference) => testSentences(inference, spec)),
    ...(spec.standardErrors ? shown.flatMap((inference) => errorSentence(model, inference, spec)) : []),
    ...(result.tail === 'symmetric' ? [] : [`Tests are ${TAIL_PHRASES[result.tail]}.`]),
    ...caveatsOf(result.verdict),
  ])
}

function testSentences(inference: Inference, spec: ReportSpec): string[] {
  const { tests, verdict, param } = inference
  const methods = chosenMethods(inference, spec)
  const starring = starringMethod(inference, spec)
  const starsNeedWord = spec.stars && !isJoint(inference) && (methods.length > 1 || methods[0] !== starring)
  const ties = methods.flatMap((id) => {
    const test = valuesOf(tests[id])
    const interval = test && formatPInterval(test)
    return interval ? [`With ties, the ${shortLabelOf(test)} p-value of ${param} is ${interval}.`] : []
  })
  return [
    ...methods.map((id, place) => methodSentence(tests[id], place === 0)),
    ...(methods.includes(verdict.method)
      ? []
      : [`The test that best suits the design, ${verdict.label}, is not shown.`]),
    ...([inference.null].flat().some(Boolean) ? [`The null hypothesis is that ${describeNull(inference)}.`] : []),
    ...ties,
    ...(starsNeedWord && starring ? [`Stars follow ${shortLabelOf(tests[starring])}.`] : []),
  ]
}

function methodSentence(test: TestResult, leads: boolean): string {
  if ('unavailable' in test) return `The ${test.label} test does not apply.`
  return leads ? `Inference is by ${nameTest(test)}.` : `Also shown is ${nameTest(test)}.`
}

function errorSentence({ result }: Model, inference: Inference, spec: ReportSpec): string[] {
  if (isJoint(inference)) return []
  const shown = shownError(result, inference, spec)
  const usual = standardError(result, inference)
  if (usual === undefined || !chosenMethods(inference, spec).some((id) => valuesOf(inference.tests[id]))) return []
  if (shown === undefined) return ['This test uses no standard error.']
  return Math.abs(shown - usual) > 1e-9 * usual ? ['A tested term has the standard error of this test.'] : []
}

/** States each sentence once, with the columns that it is about unless it is about all. */
function byColumn(sentences: readonly string[][]): string[] {
  const groups = new Map<string, string[]>([['', []]])
  for (const sentence of distinct(sentences.flat())) {
    const columns = sentences.flatMap((own, i) => (own.includes(sentence) ? [`(${i + 1})`] : []))
    const prefix =
      columns.length === sentences.length ? '' : `Column${columns.length > 1 ? 's' : ''} ${joinWords(columns)}: `
    groups.set(prefix, [...(groups.get(prefix) ?? []), sentence])
  }
  return [...groups].filter(([, group]) => group.length > 0).map(([prefix, group]) => prefix + group.join(' '))
}
