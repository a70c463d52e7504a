import type { AnalysisResult } from '../../contract/result.ts'
import { availableTests, distinct, effectDecimals, recommendedTest } from '../describe.ts'
import { formatFixed, formatPercent, formatSet, formatShort } from '../format.ts'
import { coefficientScale } from '../marginal.ts'
import type { Plot, PlotPoint } from '../model.ts'
import { ACCENT, MAIN } from '../palette.ts'
import { leadingTest } from '../tables/coefficients.ts'
import { eventTimes, termAxis } from './event-axis.ts'
import { clip, passesRange, rangeFor } from './range.ts'
import { filled, sentences, seriesStyle } from './shared.ts'

function scaleOf(result: AnalysisResult): string {
  const scale = coefficientScale(result)
  return scale ? `${result.outcome} (${scale})` : result.outcome
}

/** The intervals of all methods, side by side. */
export function intervalsPlot(result: AnalysisResult): Plot | undefined {
  const { estimate, verdict } = result
  if (estimate === undefined) return undefined
  const rows = availableTests(result).flatMap(([id, { label, ci, estimate: own }]) =>
    ci?.length ? [{ label, set: ci, estimate: own ?? estimate, recommended: id === verdict.method }] : [],
  )
  if (rows.length === 0) return undefined

  const [nullValue] = [result.null].flat()
  const range = rangeFor(
    rows,
    nullValue,
    rows.find((row) => row.recommended),
  )
  const decimals = effectDecimals(result, result)
  const pointsOf = (recommended: boolean): PlotPoint[] =>
    rows.flatMap((row, y) => {
      if (row.recommended !== recommended) return []
      const label = `${row.label}: ${formatSet(row.set, decimals)}`
      return row.set.map((piece) => ({ x: row.estimate, y, ...clip(piece, range), label }))
    })
  const showsNull = nullValue >= range[0] && nullValue <= range[1]
  return {
    id: 'intervals',
    title: `${formatPercent(result.level)} confidence intervals by method`,
    caption: sentences(
      'Each line covers the effects that one method does not reject, and the dot is the estimate.',
      rows.some((row) => passesRange(row, range)) && 'An arrow means that the interval goes on beyond the axis.',
      rows.some(({ set }) => set.length > 1) && 'A broken line is a set in several pieces.',
      !showsNull && `The null value, ${formatShort(nullValue)}, is far off the axis.`,
    ),
    x: { title: `Effect of ${result.param} on ${scaleOf(result)}`, min: range[0], max: range[1] },
    y: { title: 'Method', categories: rows.map(({ label }) => label) },
    series: filled([
      { label: 'Recommended', mark: 'intervals', colour: ACCENT, points: pointsOf(true) },
      {
        label: recommendedTest(result)?.ci ? 'Other methods' : 'Interval',
        mark: 'intervals',
        colour: MAIN,
        points: pointsOf(false),
      },
    ]),
    rules: showsNull ? [{ axis: 'x', at: nullValue, label: `Null: ${formatShort(nullValue)}` }] : [],
  }
}

function rowsOf(result: AnalysisResult) {
  return (result.each ?? []).flatMap((inference) => {
    const { estimate, param } = inference
    const test = leadingTest(inference)
    if (estimate === undefined) return []
    return [
      {
        inference,
        param,
        estimate,
        set: test?.ci ?? [],
        method: test?.label ?? 'No test',
        decimals: effectDecimals(result, inference),
      },
    ]
  })
}

/** Coefficients tested one by one, in the order of the model. */
export function eventStudyPlot(result: AnalysisResult): Plot | undefined {
  const rows = rowsOf(result)
  if (rows.length === 0) return undefined

  const range = rangeFor(rows, 0)
  const each = rows.map(({ inference }) => inference)
  const times = eventTimes(each)
  const points = rows.map(({ param, estimate, set, decimals }, i): PlotPoint => {
    const x = times?.[i] ?? i
    const label = `${param}: ${formatFixed(estimate, decimals)}`
    if (set.length === 0) return { x, y: estimate, label }
    return {
      x,
      y: estimate,
      ...clip([set[0][0], set[set.length - 1][1]], range),
      label: `${label} ${formatSet(set, decimals)}`,
    }
  })
  const methods = distinct(rows.map(({ method }) => method))
  const counts = each.map(({ diagnostics }) => diagnostics.treatedClusters)
  const isCounted = times !== undefined && distinct(counts).length > 1
  return {
    id: 'event-study',
    title: times ? 'Event study' : 'Coefficients one by one',
    caption: sentences(
      `Estimates with ${formatPercent(result.level)} intervals${methods.length === 1 ? ` by ${methods[0]}` : ''}, each taken on its own.`,
      'In an event study they are relative to the omitted period, and those before the treatment should be near zero.',
      isCounted &&
        'The small figures count the treated clusters behind each point; one with few is uncertain by itself.',
      rows.some((row) => passesRange(row, range)) && 'An interval that meets the edge goes on beyond it.',
      rows.some(({ set }) => set.length > 1) && 'A set in pieces is drawn from end to end.',
    ),
    x: times ? { title: 'Periods since the treatment started', whole: true } : termAxis(each),
    y: { title: `Effect on ${scaleOf(result)}`, min: range[0], max: range[1] },
    series: methods.map((method, i) => ({
      label: method,
      mark: 'points',
      ...seriesStyle(i),
      points: points
        .map((point, row) => (isCounted ? { ...point, note: counts[row]?.toString() } : point))
        .filter((_, row) => rows[row].method === method),
    })),
    rules: [
      ...(range[0] <= 0 && range[1] >= 0 ? [{ axis: 'y', at: 0, label: 'No effect' } as const] : []),
      ...(times ? [{ axis: 'x', at: -0.5, label: 'Treatment starts' } as const] : []),
    ],
  }
}
