import type { AnalysisResult, Inference, TestResult, TestValues } from '../../contract/result.ts'
import { describeDraws, describeNull, distinct, groupByMessage, isJoint, TAIL_PHRASES, valuesOf } from '../describe.ts'
import { formatPInterval, GRADE_NAMES, joinWords, STARS_LEGEND } from '../format.ts'
import type { ReportSpec } from '../spec.ts'

/** What the models table shows in one column. */
export interface ShownModel {
  readonly result: AnalysisResult
  readonly shown: { readonly inference: Inference; readonly tests: TestResult[]; readonly starredBy?: TestValues }[]
}

export function modelNotes(models: readonly ShownModel[], spec: ReportSpec): string[] {
  const hasGStar = models.some(({ result }) => result.diagnostics.gStar)
  return [
    ...(spec.standardErrors ? ['Cluster-robust (CV1) standard errors are in parentheses.'] : []),
    ...(hasGStar ? ['G* is the effective number of clusters of Carter, Schnepel and Steigerwald (2017).'] : []),
    ...byColumn(models.map((model) => sentencesFor(model, spec))),
    ...(spec.stars ? [`${STARS_LEGEND}.`] : []),
  ]
}

function sentencesFor({ result, shown }: ShownModel, spec: ReportSpec): string[] {
  const grade = GRADE_NAMES[result.verdict.grade].toLowerCase()
  const tests = shown.flatMap(({ tests }) => tests)
  const starredBy = distinct(
    shown.flatMap(({ inference, starredBy }) => (isJoint(inference) ? [] : (starredBy?.label ?? []))),
  )
  const starSource = starredBy.length > 0 ? `${joinWords(starredBy)} for tested terms, and CV1 for others` : 'CV1'
  const sentences = [
    `The recommended test is ${result.verdict.label} (grade: ${grade}).`,
    ...(result.tail === 'symmetric' ? [] : [`Tests are ${TAIL_PHRASES[result.tail]}.`]),
    ...shown.flatMap(({ inference }) =>
      [inference.null].flat().some(Boolean) ? [`The null hypothesis is that ${describeNull(inference)}.`] : [],
    ),
    ...groupByMessage(
      tests.map((test) => [
        test.label,
        'unavailable' in test ? `not available. ${test.unavailable}` : describeDraws(test),
      ]),
    ),
    ...shown.flatMap(({ inference, tests }) =>
      tests.flatMap((outcome) => {
        const test = valuesOf(outcome)
        const interval = test && formatPInterval(test)
        return interval ? [`With ties, the ${outcome.label} p-value of ${inference.param} is ${interval}.`] : []
      }),
    ),
    ...(spec.stars ? [`Stars follow ${starSource}.`] : []),
  ]
  return distinct(sentences)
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
