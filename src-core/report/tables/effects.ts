import type { AnalysisResult, TestValues } from '../../contract/result.ts'
import { distinct, effectDecimals, shortLabelOf, valuesOf } from '../describe.ts'
import { breakdownTitle, type PartialEffect, placeName, shownTest, shownTestLabel, whyNoTest } from '../effects.ts'
import { describeEstimator, estimatorTitle } from '../estimator-words.ts'
import { formatCount, formatPercent, joinWords, STARS_LEGEND } from '../format.ts'
import { labellerFor, termLabel } from '../labels.ts'
import type { AnalysisItem, Cell, ReportTable } from '../model.ts'
import type { ReportSpec } from '../spec.ts'
import {
  BLANK,
  figure,
  fixedCell,
  pCell,
  setCell,
  setFields,
  sheetOf,
  type SheetRecord,
  titled,
  words,
  yesNo,
} from './cells.ts'
import { leadingTest } from './coefficients.ts'
import { sampleNote } from './tests.ts'

const THIN_MARK = '†'
const OVERALL = 'Average after the start'
/** A least-squares estimate is no average of the rows above it. */
const OVERALL_BY_LEAST_SQUARES = 'All after against all before'
const PRE_TREND = 'Average before (pre-trend)'

interface Row {
  readonly name: string
  readonly estimate?: number
  readonly test?: TestValues
  readonly clusters?: number
  readonly thin?: boolean
}

function cellsOf({ name, estimate, test, clusters, thin }: Row, decimals: number, spec: ReportSpec): Cell[] {
  // The reference is zero by construction, and must not read as an estimate.
  if (estimate === undefined) return [words(name), words('reference'), BLANK, BLANK, BLANK, BLANK]
  return [
    words(thin ? `${name} ${THIN_MARK}` : name),
    fixedCell(estimate, decimals),
    fixedCell(test?.se, decimals),
    test ? pCell(test, spec) : words('n/a'),
    setCell(test?.ci, decimals),
    clusters === undefined ? BLANK : figure(formatCount(clusters)),
  ]
}

function sectionsOf(result: AnalysisResult): Row[][] {
  const { effects = [], preTrend, breakdown, estimate, diagnostics } = result
  const rowOf = (name: string, effect: PartialEffect): Row => ({ ...effect, name, test: shownTest(result, effect) })
  const points = effects.map((effect) => rowOf(placeName(effect), effect))
  const reference = breakdown?.reference
  if (reference) {
    const earlier = effects.filter(({ at }) => Number(at) < reference.at)
    points.splice(earlier.length, 0, { name: placeName(reference) })
  }
  const overall = {
    name: result.estimator ? OVERALL : OVERALL_BY_LEAST_SQUARES,
    estimate,
    test: leadingTest(result),
    clusters: diagnostics.treatedClusters,
  }
  return [points, [overall, ...(preTrend ? [rowOf(PRE_TREND, preTrend)] : [])]]
}

function notesOf(item: AnalysisItem, spec: ReportSpec): string[] {
  const { result } = item
  const { effects = [], breakdown } = result
  const overall = leadingTest(result)
  const noun = breakdown?.by === 'cohort' ? 'the start in' : 'period'
  const untested = effects.filter((effect) => !shownTest(result, effect))
  const reasons = distinct(untested.map((effect) => whyNoTest(result, effect))).map((reason) => {
    const names = untested.filter((effect) => whyNoTest(result, effect) === reason).map(placeName)
    return `No test for ${names.length === effects.length ? 'any one effect' : `${noun} ${joinWords(names)}`}. ${reason}`
  })
  return [
    sampleNote(result, labellerFor([result], spec)),
    `Estimator: ${describeEstimator(item) ?? estimatorTitle(result)}.`,
    ...(breakdown?.notes ?? []),
    `Standard errors, two-sided p-values and intervals are by ${shownTestLabel(result)}, each taken on its own.`,
    ...(overall
      ? [
          `The overall effect is tested by ${shortLabelOf(overall)}${overall.se && overall.draws ? ', beside its CV1 standard error' : ''}.`,
        ]
      : []),
    ...(effects.some(({ thin }) => thin)
      ? [`${THIN_MARK} Rests on few treated clusters; the other rows are not affected.`]
      : []),
    ...reasons,
    ...(spec.stars ? [`${STARS_LEGEND}.`] : []),
  ]
}

/** A record for each test of an effect. */
function recordsOf(result: AnalysisResult, effect: PartialEffect, place: SheetRecord): SheetRecord[] {
  return Object.entries(effect.tests).map(([method, outcome]) => {
    const test = valuesOf(outcome)
    return {
      ...place,
      estimate: effect.estimate,
      method,
      shown: yesNo(test !== undefined && test === shownTest(result, effect)),
      se: test?.se,
      df: test?.df,
      p: test?.p,
      ...setFields(test?.ci),
      treated_clusters: effect.clusters,
      thin: yesNo(effect.thin),
      note: !test || effect.clusters === 1 ? whyNoTest(result, effect) : undefined,
    }
  })
}

/** The effect by event time or by cohort. */
export function effectsTables(item: AnalysisItem, spec: ReportSpec): ReportTable[] {
  const { result } = item
  const { effects, breakdown, preTrend } = result
  if (!effects?.length || !breakdown) return []
  const decimals = effectDecimals(result, result, spec.digits)
  const treatment = termLabel(result.param, [result], labellerFor([result], spec))
  const first = breakdown.by === 'cohort' ? 'Start' : 'Periods since the start'
  const sheet = () =>
    sheetOf([
      ...effects.flatMap((effect) =>
        recordsOf(result, effect, { effect: breakdown.by, at: effect.cohort ?? effect.at, pooled: effect.pooled }),
      ),
      ...(preTrend ? recordsOf(result, preTrend, { effect: 'pre-trend' }) : []),
    ])
  return [
    {
      title: titled(`${breakdownTitle(result)}: ${treatment}`, item),
      header: [
        [first, 'Estimate', 'Std. error', 'p-value', `${formatPercent(result.level)} interval`, 'Treated clusters'],
      ],
      sections: sectionsOf(result).map((rows) => rows.map((row) => cellsOf(row, decimals, spec))),
      align: ['left', 'right', 'right', 'right', 'center', 'right'],
      notes: notesOf(item, spec),
      sheet,
    },
  ]
}
