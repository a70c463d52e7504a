import type { AnalysisResult, TestValues } from '../../contract/result.ts'
import { availableTests, describeDraws, isJoint, thin } from '../describe.ts'
import { countOf, describeP, formatPercent, formatShort } from '../format.ts'
import type { Plot, PlotPoint } from '../model.ts'
import { ACCENT, MAIN } from '../palette.ts'
import { extent, filled, MAX_LINE_POINTS, sentences } from './shared.ts'

/** The observed statistic stretches the axis by at most this many widths of the histogram. */
const STRETCH_LIMIT = 2

/** The method asked for; or else the recommended one, or the first, among those that have `field`. */
function pickTest(result: AnalysisResult, field: 'histogram' | 'curve', methodId?: string): TestValues | undefined {
  const candidates = availableTests(result).filter(([, test]) => test[field])
  const wanted = candidates.find(([id]) => id === (methodId ?? result.verdict.method))
  return (wanted ?? (methodId === undefined ? candidates.at(0) : undefined))?.[1]
}

/** The draws of a method's statistic, with the observed one marked. */
export function bootstrapPlot(result: AnalysisResult, methodId?: string): Plot | undefined {
  const test = pickTest(result, 'histogram', methodId)
  if (!test?.histogram || test.statistic === undefined) return undefined
  const { start, width, counts, outside } = test.histogram
  const observed = test.statistic
  const isF = isJoint(result) || test.restrictions !== undefined
  const name = isF ? 'F' : test.se === undefined ? 'estimate less the null' : 't'
  const tail = isF ? 'upper' : result.tail
  const isExtreme = ({ x }: PlotPoint) => {
    if (tail === 'symmetric') return Math.abs(x) >= Math.abs(observed)
    return tail === 'upper' || (tail === 'equal-tail' && observed > 0) ? x >= observed : x <= observed
  }

  const bars = counts.map((y, i) => ({ x: start + (i + 0.5) * width, y }))
  const span = counts.length * width
  const fits = Math.max(start - observed, observed - start - span) <= STRETCH_LIMIT * span
  const [min, max] = extent([start, start + span, ...(fits ? [observed - width, observed + width] : [])])
  return {
    id: 'bootstrap',
    title: `Distribution under the null: ${test.label}`,
    caption: sentences(
      `The statistic in ${describeDraws(test)}. The further the observed value lies in the tail, the stronger the evidence: ${describeP(test)}.`,
      !fits && `The observed value, ${formatShort(observed, 3)}, is far off the axis.`,
      outside > 0 && `The axis leaves out ${countOf(outside, 'extreme draw')}.`,
    ),
    x: { title: name.length === 1 ? `${name} statistic` : 'Estimate less the null value', min, max },
    y: { title: 'Draws', min: 0, whole: true },
    series: filled([
      {
        label: 'Less extreme than observed',
        mark: 'bars',
        colour: MAIN,
        points: bars.filter((bar) => !isExtreme(bar)),
      },
      { label: 'At least as extreme', mark: 'bars', colour: ACCENT, points: bars.filter(isExtreme) },
    ]),
    rules: fits
      ? [
          {
            axis: 'x',
            at: observed,
            label: `Observed${name.length === 1 ? ` ${name}` : ''}: ${formatShort(observed, 3)}`,
          },
        ]
      : [],
  }
}

/** The p-value against the null value. The confidence set is where the curve is above the line. */
export function pCurvePlot(result: AnalysisResult, methodId?: string): Plot | undefined {
  const test = pickTest(result, 'curve', methodId)
  if (!test?.curve?.length) return undefined
  const points = thin(test.curve, MAX_LINE_POINTS).map(([x, y]) => ({ x, y }))
  const alpha = 1 - result.level
  return {
    id: 'p-curve',
    title: `p-value against the null value: ${test.label}`,
    caption: `The p-value that each null value would get. The ${formatPercent(result.level)} confidence set is where the curve lies above the dashed line.`,
    x: { title: `Null value of ${result.param}` },
    y: { title: 'p-value', min: 0, max: 1 },
    series: [{ label: test.label, mark: 'line', colour: MAIN, points }],
    rules: [{ axis: 'y', at: alpha, label: `p = ${formatShort(alpha)}` }],
  }
}
