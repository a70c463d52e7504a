import type {
  AnalysisResult,
  ClusterDiagnostics,
  Inference,
  TestResult,
  TestValues,
  Verdict,
} from '../contract/result.ts'
import type { Tail, WildWeights } from '../contract/spec.ts'
import {
  countOf,
  decimalsFor,
  describeP,
  formatCount,
  formatFixed,
  formatPercent,
  formatSet,
  formatShort,
  GRADE_NAMES,
  joinWords,
} from './format.ts'
import { coefficientScale, leadingEffect } from './marginal.ts'

// Facts and phrases about a result that tables, plots and prose share.

const WEIGHT_NAMES: Readonly<Record<Exclude<WildWeights, 'auto'>, string>> = {
  rademacher: 'Rademacher',
  webb: 'Webb six-point',
  'four-point': 'four-point',
  mammen: 'Mammen',
  normal: 'standard normal',
}

export const TAIL_PHRASES: Readonly<Record<Tail, string>> = {
  symmetric: 'two-sided',
  'equal-tail': 'two-sided (equal-tail)',
  lower: 'one-sided, against smaller values',
  upper: 'one-sided, against larger values',
}

export function valuesOf(test: TestResult | undefined): TestValues | undefined {
  return test && !('unavailable' in test) ? test : undefined
}

/** The methods that gave a p-value, in the result's order. */
export function availableTests({ tests }: Inference): [id: string, test: TestValues][] {
  return Object.entries(tests).flatMap(([id, test]) => ('unavailable' in test ? [] : [[id, test]]))
}

/** Absent when the user chose other methods. */
export function recommendedTest(inference: Inference): TestValues | undefined {
  return valuesOf(inference.tests[inference.verdict.method])
}

/** A citation for use inside brackets: "Webb 2013". */
export function authorYear(citation: string): string {
  return citation.replace(/ \((\d{4})\)$/, ' $1')
}

export function describeGrade({ grade }: Verdict): string {
  if (grade === 'ungraded') return 'not graded'
  return `graded "${GRADE_NAMES[grade].toLowerCase()}"`
}

export function isJoint(inference: Inference): boolean {
  return inference.estimate === undefined
}

/** The CV1 standard error, which sets the decimals of everything in the units of the effect. */
export function standardError(result: AnalysisResult, inference: Inference = result): number | undefined {
  return valuesOf(inference.tests.cv1)?.se ?? result.coefficients.find(({ name }) => name === inference.param)?.se
}

export function effectDecimals(result: AnalysisResult, inference: Inference, digits?: number): number {
  const scale = standardError(result, inference) ?? availableTests(inference).find(([, test]) => test.se)?.[1].se
  return decimalsFor(scale ?? inference.estimate, digits)
}

export function clusterName({ id, label }: Pick<ClusterDiagnostics, 'id' | 'label'>): string {
  return label ?? String(id)
}

/** "state (51 clusters)", "firm (200 clusters) and year (12 clusters)". */
export function describeClusters({ clusterings }: Pick<AnalysisResult, 'clusterings'>): string {
  return joinWords(clusterings.map(({ name, count }) => `${name} (${countOf(count, 'cluster')})`))
}

/** "merit = 0", "tenure, collgrad all equal 0". */
export function describeNull(inference: Inference): string {
  const values = [inference.null].flat().map((value) => formatShort(value, 12))
  if (!isJoint(inference)) return `${inference.param} = ${values[0]}`
  return new Set(values).size === 1
    ? `${inference.param} all equal ${values[0]}`
    : `${inference.param} equal ${values.join(', ')}`
}

/** "9,999 draws with Rademacher weights", "all 256 possible draws". Empty for a t test. */
export function describeDraws({ draws, enumerated, weights }: TestValues): string {
  if (draws === undefined) return ''
  const count = enumerated ? `all ${formatCount(draws)} possible draws` : countOf(draws, 'draw')
  return weights ? `${count} with ${WEIGHT_NAMES[weights]} weights` : count
}

/** "the Wild cluster (WCR) bootstrap, using 999 draws with Rademacher weights", "the Ferman-Pinto test". */
export function nameTest(test: TestValues): string {
  const draws = describeDraws(test)
  const label = test.label.includes(',') ? shortLabelOf(test) : test.label
  return `the ${label} ${test.weights ? 'bootstrap' : 'test'}${draws && `, using ${draws}`}`
}

/** G* at the correlation that the user chose, or else at the estimated one. */
export function effectiveClusters({ diagnostics: { gStar } }: Inference): number | undefined {
  return gStar && (gStar.chosen ?? gStar.rhoHat ?? gStar.rho0)
}

/** The grade is that of the recommended test, so a reader must know when the results lack it. */
export function describeAdvice({ verdict, tests }: Inference): string {
  const test = `Recommended test: ${verdict.label}${verdict.method in tests ? '' : ', which was not among the methods run'}.`
  const open = verdict.findings?.length ?? 0
  return open > 0 ? `Settle the ${open === 1 ? 'finding' : 'findings'} above before you report this. ${test}` : test
}

/** The one estimate, interval and p-value to report. `set` gives each figure its form on the page. */
export function describeEstimate(result: AnalysisResult, digits?: number, set = (figure: string) => figure): string {
  const test = recommendedTest(result)
  const decimals = effectDecimals(result, result, digits)
  const estimate = test?.estimate ?? result.estimate
  const nullValues = [result.null].flat()
  const against =
    (nullValues.some(Boolean) ? ` against ${nullValues.map((value) => set(formatShort(value, 12))).join(', ')}` : '') +
    (['lower', 'upper'].includes(result.tail) && !isJoint(result) ? ', one-sided' : '')
  const parts = [
    estimate === undefined
      ? `Joint test of ${result.param}`
      : `${coefficientScale(result) ? 'Coefficient' : 'Effect'} of ${result.param}: ${set(formatFixed(estimate, decimals))}`,
    test?.ci && `${formatPercent(result.level)} interval ${set(formatSet(test.ci, decimals))}`,
    test && describeP(test, digits) + against,
  ]
  const leading = leadingEffect(result, test?.ci, digits)
  const spread = leading?.spread ? `, ${leading.spread.name} ${set(leading.spread.figure)}` : ''
  return (leading ? `${leading.name}: ${set(leading.figure)}${spread}. ` : '') + parts.filter(Boolean).join(', ')
}

/** Says so when the confidentiality switch has taken clusters out of the diagnostics. */
export function describeSuppressed(result: AnalysisResult): string[] {
  const hidden = result.clusters - result.diagnostics.clusters.length
  return hidden > 0
    ? [`For confidentiality, ${countOf(hidden, 'small cluster')} ${hidden === 1 ? 'is' : 'are'} not shown.`]
    : []
}

/** Sizes whose largest is less than this many times the smallest explain nothing. */
const LEAST_TELLING_RATIO = 1.2

/** Whether sizes differ by enough to be worth a plot or a table. */
export function sizesDiffer(sizes: readonly number[]): boolean {
  const smallest = sizes.reduce((a, b) => Math.min(a, b), Infinity)
  return sizes.some((size) => size >= LEAST_TELLING_RATIO * smallest)
}

/** At most `limit` items, evenly spaced, with the first and the last. */
export function thin<Item>(items: readonly Item[], limit: number): Item[] {
  if (items.length <= limit) return [...items]
  return Array.from({ length: limit }, (_, i) => items[Math.round((i * (items.length - 1)) / (limit - 1))])
}

/** The distinct values, in order of first appearance. */
export function distinct<Item>(items: Iterable<Item>): Item[] {
  return [...new Set(items)]
}

/** One sentence for each distinct message, naming all that share it: "WCR and WCU: 999 draws." */
export function groupByMessage(entries: readonly (readonly [subject: string, message: string])[]): string[] {
  return distinct(entries.map(([, message]) => message))
    .filter(Boolean)
    .map((message) => {
      const subjects = distinct(entries.filter((entry) => entry[1] === message).map(([subject]) => subject))
      return `${joinWords(subjects)}: ${message.replace(/\.?$/, '.')}`
    })
}

/** "WCR" for "Wild cluster (WCR)". */
export function shortLabelOf({ label, shortLabel }: { label: string; shortLabel?: string }): string {
  return shortLabel ?? label
}
