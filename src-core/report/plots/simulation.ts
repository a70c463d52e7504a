import type { ExperimentPanel, ExperimentResult, SimulationResult, SimulationRun } from '../../contract/result.ts'
import { thin } from '../describe.ts'
import { countOf, formatCount, formatPercent, formatShort } from '../format.ts'
import type { Plot, PlotPoint, PlotSeries } from '../model.ts'
import { ACCENT, MAIN } from '../palette.ts'
import { describeTarget, methodsIn, rateOf, type Rated, runBySize } from '../rates.ts'
import { BAND_WIDTH, extent, filled, MAX_LINE_POINTS, needsLogAxis, sentences, seriesStyle } from './shared.ts'

const BAND_NOTE = 'Bands show the Monte Carlo error (95%).'
const TARGET_POWER = 0.8
const RATE_AXIS = { title: 'Rejection rate', min: 0, percent: true }

function bandAround(value: number, se: number, ceiling = 1): { low: number; high: number } {
  return { low: Math.max(0, value - BAND_WIDTH * se), high: Math.min(ceiling, value + BAND_WIDTH * se) }
}

function nominalRule(axis: 'x' | 'y', { alpha }: SimulationResult): Plot['rules'][number] {
  return { axis, at: alpha, label: `Nominal ${formatPercent(alpha)}` }
}

/** A line for each method. Colours follow the methods of the whole result, so they agree from plot to plot. */
function rateLines<Point extends Rated>(
  result: SimulationResult,
  points: readonly Point[],
  xOf: (point: Point) => number,
): PlotSeries[] {
  const ordered = points.toSorted((a, b) => xOf(a) - xOf(b))
  return filled(
    methodsIn([...result.runs, ...points]).map(([id, label], i) => {
      const line = ordered.flatMap((point): PlotPoint[] => {
        const rate = rateOf(point, id)
        return rate ? [{ x: xOf(point), y: rate.rate, ...bandAround(rate.rate, rate.se) }] : []
      })
      return { label, mark: line.length === 1 ? 'points' : 'line', ...seriesStyle(i), points: line }
    }),
  )
}

/** Takes a finished result or one that is still filling in. */
export function simulationPlots(result: SimulationResult): Plot[] {
  const { runs } = result
  return [
    runs.length === 1 ? byMethodPlot(result, runs[0]) : byTreatedPlot(result),
    bySizePlot(result),
    powerPlot(result),
  ].filter((plot): plot is Plot => plot !== undefined && plot.series.length > 0)
}

function byMethodPlot(result: SimulationResult, run: SimulationRun): Plot {
  const rows = Object.keys(run.rates).flatMap((id) => {
    const rate = rateOf(run, id)
    return rate ? [{ ...rate, recommended: id === run.verdict.method || id === 'recommended' }] : []
  })
  const pointsOf = (wanted: boolean) =>
    rows.flatMap(({ label, rate, se, recommended }, y) =>
      recommended === wanted
        ? [{ x: rate, y, ...bandAround(rate, se), label: `${label}: ${formatPercent(rate, 1)}` }]
        : [],
    )
  const [, highest] = extent([2 * result.alpha, ...rows.map(({ rate, se }) => 1.1 * bandAround(rate, se).high)])
  return {
    id: 'rejection-methods',
    title: 'How often each test rejects',
    caption: sentences(
      describeTarget(result),
      `Lines show the Monte Carlo error (95%) of ${countOf(run.reps, 'replication')}.`,
    ),
    x: { ...RATE_AXIS, max: Math.min(1, highest) },
    y: { title: 'Method', categories: rows.map(({ label }) => label) },
    series: filled([
      { label: 'Recommended', mark: 'intervals', colour: ACCENT, points: pointsOf(true) },
      { label: 'Other methods', mark: 'intervals', colour: MAIN, points: pointsOf(false) },
    ]),
    rules: [nominalRule('x', result)],
  }
}

function byTreatedPlot(result: SimulationResult): Plot {
  return {
    id: 'rejection-treated',
    title: 'Rejection against the number of treated clusters',
    caption: sentences(describeTarget(result), BAND_NOTE),
    x: { title: 'Treated clusters', whole: true },
    y: RATE_AXIS,
    series: rateLines(result, result.runs, ({ treated = 0 }) => treated),
    rules: [nominalRule('y', result)],
  }
}

function bySizePlot(result: SimulationResult): Plot | undefined {
  const run = runBySize(result)
  if (!run?.bySize) return undefined
  return {
    id: 'rejection-size',
    title: `Rejection against the size of the treated clusters${run.treated === undefined ? '' : ` (${formatCount(run.treated)} treated)`}`,
    caption: sentences(
      describeTarget(result),
      'A sloping line is a test that treats small and large clusters differently.',
      BAND_NOTE,
    ),
    x: { title: 'Mean size of the treated clusters', log: needsLogAxis(run.bySize.map(({ size }) => size)) },
    y: RATE_AXIS,
    series: rateLines(result, run.bySize, ({ size }) => size),
    rules: [nominalRule('y', result)],
  }
}

function powerPlot(result: SimulationResult): Plot | undefined {
  if (!result.power) return undefined
  return {
    id: 'power',
    title: 'Power against the true effect',
    caption: sentences(
      'A line crosses 80% at the smallest effect that the test reliably detects.',
      `A test that starts well above ${formatPercent(result.alpha)} only seems powerful.`,
      BAND_NOTE,
    ),
    x: { title: 'True effect' },
    y: { ...RATE_AXIS, max: 1 },
    series: rateLines(result, result.power.points, ({ effect }) => effect),
    rules: [{ axis: 'y', at: TARGET_POWER, label: '80% power' }, nominalRule('y', result)],
  }
}

/** A plot for each panel. Histograms would hide each other, so each of those has its own. */
export function experimentPlots(result: ExperimentResult): Plot[] {
  return result.panels
    .flatMap((panel) =>
      panel.style === 'bars' && panel.series.length > 1
        ? panel.series.map((series) => ({ ...panel, title: `${panel.title}: ${series.label}`, series: [series] }))
        : [panel],
    )
    .map((panel, i) => panelPlot(result, panel, `panel-${i + 1}`))
    .filter(({ series }) => series.length > 0)
}

function panelPlot(result: ExperimentResult, panel: ExperimentPanel, id: string): Plot {
  const ours = panel.series.map(({ label, points }, i): PlotSeries => {
    const known = thin(
      points.filter(({ y }) => Number.isFinite(y)),
      MAX_LINE_POINTS,
    )
    return {
      label,
      mark: panel.style === 'bars' ? 'bars' : known.length === 1 ? 'points' : 'line',
      ...seriesStyle(i),
      points: known.map(({ x, y, se }) => ({
        x,
        y,
        ...(se && panel.style === 'lines' ? bandAround(y, se, Infinity) : {}),
      })),
    }
  })
  const printed = panel.series.flatMap(({ label, points }) =>
    points.flatMap(({ x, printed }) =>
      printed === undefined ? [] : [{ x, y: printed, label: `${label}, as printed` }],
    ),
  )
  const points = panel.series.flatMap((series) => series.points)
  return {
    id,
    title: panel.title || result.title,
    caption: sentences(
      `${result.paper}, ${result.exhibit}, from ${countOf(result.reps, 'replication')}.`,
      panel.style === 'lines' && points.some(({ se }) => se) && BAND_NOTE,
      printed.length > 0 && 'Grey dots are the figures that the paper prints.',
    ),
    x: { title: panel.xLabel, whole: points.every(({ x }) => Number.isInteger(x)) },
    y: { title: panel.yLabel, min: points.every(({ y }) => !(y < 0)) ? 0 : undefined },
    series: filled([...ours, { label: 'Printed in the paper', mark: 'points', colour: 'muted', points: printed }]),
    rules:
      panel.nominal === undefined
        ? []
        : [{ axis: 'y', at: panel.nominal, label: `Nominal ${formatShort(panel.nominal)}` }],
  }
}
