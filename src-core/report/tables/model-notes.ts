import type { AnalysisResult, Inference, TestResult } from '../../contract/result.ts'
import {
  describeDraws,
  describeGrade,
  describeNull,
  distinct,
  isJoint,
  TAIL_PHRASES,
  valuesOf,
  shortLabelOf,
} from '../describe.ts'
import { findingNotes } from '../findings.ts'
import { formatPInterval, joinWords, STARS_LEGEND } from '../format.ts'
import type { ReportSpec } from '../spec.ts'

/** What the models table shows in one column. */
export interface ShownModel {
  readonly result: AnalysisResult
  readonly shown: { readonly inference: Inference; readonly methods: string[]; readonly starredBy?: string }[]
}

export function modelNotes(models: readonly ShownModel[], spec: ReportSpec): string[] {
  const hasGStar = models.some(({ result }) => result.diagnostics.gStar)
  return [
    ...(spec.standardErrors ? ['Cluster-robust (CV1) standard errors are in parentheses.'] : []),
    ...(hasGStar ? ['G* is the effective number of clusters of Carter, Schnepel and Steigerwald (2017).'] : []),
    ...byColumn(models.map((model) => sentencesFor(model, spec))),
    ...(spec.stars ? [`${STARS_LEGEND}, by the recommended test for tested terms and by CV1 for others.`] : []),
  ]
}

function sentencesFor({ result, shown }: ShownModel, spec: ReportSpec): string[] {
  const tests = shown.flatMap(({ inference, methods }) => methods.map((id) => inference.tests[id]))
  const otherStars = shown.flatMap(({ inference, starredBy }) =>
    spec.stars && starredBy && !isJoint(inference) && starredBy !== inference.verdict.method
      ? [shortLabelOf(inference.tests[starredBy])]
      : [],
  )
  const sentences = [
    `The recommended test is ${result.verdict.label}, ${describeGrade(result.verdict)}.`,
    ...(result.tail === 'symmetric' ? [] : [`Tests are ${TAIL_PHRASES[result.tail]}.`]),
    ...shown.flatMap(({ inference }) =>
      [inference.null].flat().some(Boolean) ? [`The null hypothesis is that ${describeNull(inference)}.`] : [],
    ),
    ...tests.flatMap(testSentence),
    ...shown.flatMap(({ inference, methods }) =>
      methods.flatMap((id) => {
        const test = valuesOf(inference.tests[id])
        const interval = test && formatPInterval(test)
        return interval ? [`With ties, the ${shortLabelOf(test)} p-value of ${inference.param} is ${interval}.`] : []
      }),
    ),
    ...otherStars.map((label) => `With no p-value from the recommended test, stars follow ${label}.`),
    ...findingNotes(result.verdict),
  ]
  return distinct(sentences)
}

function testSentence(test: TestResult): string[] {
  if ('unavailable' in test) return [`${test.label} is not available. ${test.unavailable}`]
  return test.draws === undefined ? [] : [`${test.label} uses ${describeDraws(test)}.`]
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
