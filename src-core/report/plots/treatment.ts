import type { AnalysisResult } from '../../contract/result.ts'
import { clusterName, describeSuppressed, distinct, thin } from '../describe.ts'
import { countOf } from '../format.ts'
import type { Plot, PlotSeries } from '../model.ts'
import { ACCENT, MAIN } from '../palette.ts'
import { filled, MAX_LINE_POINTS, sentences } from './shared.ts'

const MAX_ROWS = 30
const MAX_PERIODS = 150
const MAX_NAMED_CLUSTERS = 200
const PARTLY_TREATED = 4

const TILES: readonly (Pick<PlotSeries, 'label' | 'colour'> & { state: string })[] = [
  { state: '0', label: 'Not treated', colour: 'muted' },
  { state: 'm', label: 'Partly treated', colour: PARTLY_TREATED },
  { state: '1', label: 'Treated', colour: ACCENT },
]

function startOf(path: string): number {
  const start = path.search(/[1m]/)
  return start < 0 ? path.length : start
}

/** Clusters that share a row of the plot. */
interface History {
  path: string
  count: number
  /** The position of the first of them. */
  readonly first: number
}

function groupHistories(paths: readonly string[], keyOf: (path: string) => string | number): History[] {
  const histories = new Map<string | number, History>()
  paths.forEach((path, first) => {
    const history = histories.get(keyOf(path))
    if (!history) return void histories.set(keyOf(path), { path, count: 1, first })
    history.count++
    if (history.path !== path) history.path = mergePaths(history.path, path)
  })
  return [...histories.values()].sort((a, b) => startOf(a.path) - startOf(b.path) || b.count - a.count)
}

function mergePaths(a: string, b: string): string {
  return [...a].map((state, i) => (state === '.' ? b[i] : b[i] === '.' || b[i] === state ? state : 'm')).join('')
}

/** Who is treated when. Many clusters are likely to be people, so they are not named, and many histories are pooled. */
export function treatmentTimingPlot(result: AnalysisResult): Plot | undefined {
  const { treatment, clusters } = result.diagnostics
  if (!treatment?.paths?.length || treatment.periods.length === 0) return undefined
  if (treatment.kind === 'cluster-level' && treatment.emptyCells === 0) return undefined
  const exact = groupHistories(treatment.paths, (path) => path)
  const ordered = exact.length <= MAX_ROWS ? exact : groupHistories(treatment.paths, startOf)
  const rows = thin(ordered, MAX_ROWS)
  const periods = thin([...treatment.periods.entries()], MAX_PERIODS)
  const rowNames = rows.map(({ count, first }) =>
    count === 1 && result.clusters <= MAX_NAMED_CLUSTERS ? clusterName(clusters[first]) : countOf(count, 'cluster'),
  )
  const series = TILES.map(({ state, label, colour }): PlotSeries => {
    const points = rows.flatMap(({ path }, y) =>
      periods.flatMap(([index, period], x) =>
        path[index] === state ? [{ x, y, label: `${rowNames[y]}, ${period}` }] : [],
      ),
    )
    return { label, colour, mark: 'tiles', points }
  })
  return {
    id: 'treatment-timing',
    title: 'Who is treated when',
    caption: sentences(
      treatment.summary,
      `Clusters with the same ${ordered === exact ? 'history' : 'first treated period'} share a row.`,
      treatment.emptyCells > 0 && 'A gap is a period with no rows.',
      rows.length < ordered.length && `${rows.length} of ${countOf(ordered.length, 'row')} are drawn.`,
      periods.length < treatment.periods.length &&
        `${periods.length} of ${countOf(treatment.periods.length, 'period')} are drawn.`,
      ...describeSuppressed(result),
    ),
    x: { title: 'Period', categories: periods.map(([, period]) => period) },
    y: { title: result.clusterings[0].name, categories: rowNames },
    series: filled(series),
    rules: [],
  }
}

export function groupMeansPlot(result: AnalysisResult): Plot | undefined {
  const { treatment } = result.diagnostics
  if (!treatment?.means || treatment.periods.length < 2) return undefined
  const { periods, means, paths = [] } = treatment
  const lineOf = (values: readonly (number | null)[]) =>
    thin(
      values.flatMap((y, x) => (y === null ? [] : [{ x, y, label: periods[x] }])),
      MAX_LINE_POINTS,
    )
  const starts = distinct(paths.map(startOf)).filter((start) => start > 0 && start < periods.length)
  const first = Math.min(...starts)
  return {
    id: 'group-means',
    title: 'Treated and control means over time',
    caption: `The mean of ${result.outcome} in each period, with no adjustment for controls. Difference in differences assumes that without the treatment the lines would have moved in parallel.`,
    x: { title: 'Period', categories: periods },
    y: { title: `Mean of ${result.outcome}` },
    series: filled([
      { label: 'Never treated', mark: 'line', colour: MAIN, dashed: true, points: lineOf(means.control) },
      { label: 'Ever treated', mark: 'line', colour: ACCENT, points: lineOf(means.treated) },
    ]),
    rules:
      starts.length > 0
        ? [{ axis: 'x', at: first - 0.5, label: starts.length === 1 ? 'Treatment starts' : 'First start' }]
        : [],
  }
}
