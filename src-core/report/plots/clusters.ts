import type { AnalysisResult, ClusterDiagnostics } from '../../contract/result.ts'
import { availableTests, clusterName, describeSuppressed, sizesDiffer, thin } from '../describe.ts'
import { countOf, formatCount, formatGStar, formatShort } from '../format.ts'
import type { Plot, PlotAxis, PlotPoint, PlotSeries } from '../model.ts'
import { ACCENT, MAIN } from '../palette.ts'
import { BAND_WIDTH, extent, filled, MAX_LINE_POINTS, MAX_SCATTER_POINTS, needsLogAxis, sentences } from './shared.ts'

const MAX_NAMED_BARS = 60
const MAX_BARS = 300
/** A curve of G* that changes by less than this share says only what the number does. */
const FLAT = 0.02

type Marked = PlotPoint & { readonly treated?: boolean }

/** Treated clusters come last, so that they are drawn on top. */
function byTreatment(mark: PlotSeries['mark'], marked: readonly Marked[]): PlotSeries[] {
  const pointsOf = (wanted: boolean) =>
    marked.filter(({ treated = false }) => treated === wanted).map(({ x, y, label }) => ({ x, y, label }))
  const hasTreatment = marked.some(({ treated }) => treated !== undefined)
  return filled([
    { label: hasTreatment ? 'Not treated' : 'Clusters', mark, colour: MAIN, points: pointsOf(false) },
    { label: 'Treated', mark, colour: ACCENT, points: pointsOf(true) },
  ])
}

/** Of too many points, those furthest from `centre` and an even sample of the rest; treated ones apart, as they may be few. */
function sampled(points: readonly Marked[], centre: number): Marked[] {
  if (points.length <= MAX_SCATTER_POINTS) return [...points]
  const quota = MAX_SCATTER_POINTS / 4
  const kept = [false, true].flatMap((wanted) => {
    const ranked = points
      .filter(({ treated = false }) => treated === wanted)
      .sort((a, b) => Math.abs(b.y - centre) - Math.abs(a.y - centre))
    return [...ranked.slice(0, quota), ...thin(ranked.slice(quota), quota)]
  })
  const chosen = new Set(kept)
  return points.filter((point) => chosen.has(point))
}

/** Points by size. Sizes that are alike would stack them in one column, so then they stand side by side. */
function againstSize(
  points: readonly Marked[],
  title: string,
  clusterColumn: string,
): { x: PlotAxis; series: PlotSeries[] } {
  const sizes = points.map(({ x }) => x)
  if (sizesDiffer(sizes)) {
    return { x: { title, whole: true, log: needsLogAxis(sizes) }, series: byTreatment('points', points) }
  }
  const [smallest, largest] = extent(sizes).map(formatCount)
  const range = smallest === largest ? smallest : `${smallest} to ${largest}`
  const categories = points.length <= MAX_NAMED_BARS ? points.map(({ label = '' }) => label) : undefined
  return {
    x: { title: `${clusterColumn} (each of size ${range})`, categories, whole: true },
    series: byTreatment(
      'points',
      points.map((point, x) => ({ ...point, x })),
    ),
  }
}

function samplingNote(shown: number, all: number): string | false {
  return shown < all && `${formatCount(shown)} of ${formatCount(all)} are drawn, including the most extreme.`
}

export function clusterSizesPlot(result: AnalysisResult): Plot | undefined {
  const ranked = result.diagnostics.clusters.toSorted((a, b) => b.size - a.size)
  if (!sizesDiffer(ranked.map(({ size }) => size))) return undefined
  const named = ranked.length <= MAX_NAMED_BARS
  const points = ranked.map((cluster, i) => ({
    x: named ? i : i + 1,
    y: cluster.size,
    label: `${clusterName(cluster)}: ${countOf(cluster.size, 'row')}`,
    treated: cluster.treated,
  }))
  const series: PlotSeries[] =
    ranked.length <= MAX_BARS
      ? byTreatment('bars', points)
      : [
          {
            label: 'All clusters',
            mark: 'line',
            colour: MAIN,
            points: thin(points, MAX_LINE_POINTS).map(({ x, y, label }) => ({ x, y, label })),
          },
          ...byTreatment(
            'points',
            thin(
              points.filter(({ treated }) => treated),
              MAX_LINE_POINTS,
            ),
          ),
        ]
  const largest = ranked[0].size
  const smallest = ranked[ranked.length - 1].size
  const { name } = result.clusterings[0]
  return {
    id: 'cluster-sizes',
    title: 'Cluster sizes',
    caption: sentences(
      `Clusters have from ${formatCount(smallest)} to ${formatCount(largest)} rows. The more they differ, the less the usual t test can be trusted.`,
      points.filter(({ treated }) => treated).length > MAX_LINE_POINTS &&
        'An even sample of the treated clusters is marked.',
      ...describeSuppressed(result),
    ),
    x: named
      ? { title: `${name}, largest first`, categories: ranked.map(clusterName) }
      : { title: `Rank of ${name}, largest first`, whole: true },
    y: { title: 'Rows', min: 0, whole: true },
    series,
    rules: [],
  }
}

export function influencePlot(result: AnalysisResult): Plot | undefined {
  const { estimate, diagnostics } = result
  if (estimate === undefined) return undefined
  const pointOf = (cluster: ClusterDiagnostics): Marked[] =>
    cluster.estimateWithout === undefined
      ? []
      : [{ x: cluster.size, y: cluster.estimateWithout, label: clusterName(cluster), treated: cluster.treated }]
  const all = diagnostics.clusters.flatMap(pointOf)
  if (all.length === 0) return undefined
  const shown = sampled(all, estimate)
  const essential = diagnostics.clusters.length - all.length
  return {
    id: 'influence',
    title: 'Influence against size',
    caption: sentences(
      'Each dot is the estimate with one cluster left out. A dot far from the dashed line is a cluster on which the result rests.',
      essential > 0 && `${countOf(essential, 'cluster')} cannot be left out: the effect is then not identified.`,
      samplingNote(shown.length, all.length),
      ...describeSuppressed(result),
    ),
    ...againstSize(shown, 'Rows in the cluster', result.clusterings[0].name),
    y: { title: 'Estimate without the cluster' },
    rules: [{ axis: 'y', at: estimate, label: `All clusters: ${formatShort(estimate, 3)}` }],
  }
}

export function gStarPlot({ diagnostics: { gStar, rho }, clusters }: AnalysisResult): Plot | undefined {
  if (!gStar?.curve.length) return undefined
  const { curve, rhoHat } = gStar
  const [lowest, highest] = extent(curve.map(([, value]) => value))
  if (highest - lowest < FLAT * highest) return undefined
  const estimated =
    rho === undefined || rhoHat === undefined ? [] : [{ x: rho, y: rhoHat, label: `G* = ${formatGStar(rhoHat)}` }]
  return {
    id: 'g-star',
    title: 'Effective number of clusters',
    caption: `How many equal clusters would carry as much information as these ${formatCount(clusters)}, for each correlation of the errors within a cluster. Far below the dashed line, the usual t test rejects too often.`,
    x: { title: 'Within-cluster correlation (rho)', min: 0, max: 1 },
    y: { title: 'Effective clusters (G*)', min: 0, max: clusters * 1.1 },
    series: filled([
      { label: 'G*', mark: 'line', colour: MAIN, points: curve.map(([x, y]) => ({ x, y })) },
      { label: 'At the estimated correlation', mark: 'points', colour: ACCENT, points: estimated },
    ]),
    rules: [{ axis: 'y', at: clusters, label: `Actual clusters: ${formatCount(clusters)}` }],
  }
}

/** Why the Ferman-Pinto correction matters: small groups have noisier contrasts. */
export function groupContrastsPlot(result: AnalysisResult): Plot | undefined {
  const tests = availableTests(result).filter(([, { groups }]) => groups?.length)
  const groups = tests.at(0)?.[1].groups
  if (!groups) return undefined
  const names = new Map(result.diagnostics.clusters.map((cluster) => [cluster.id, clusterName(cluster)]))
  const all = groups.map(({ id, size, w, treated }) => ({ x: size, y: w, label: names.get(id) ?? String(id), treated }))
  const shown = sampled(all, 0)
  const band = thin(
    groups.toSorted((a, b) => a.size - b.size),
    MAX_LINE_POINTS,
  ).map(({ size, sd }) => ({
    x: size,
    y: 0,
    low: -BAND_WIDTH * sd,
    high: BAND_WIDTH * sd,
  }))
  const { x, series } = againstSize(shown, 'Group size', result.clusterings[0].name)
  const sizesVary = sizesDiffer(groups.map(({ size }) => size))
  return {
    id: 'group-contrasts',
    title: 'Group contrasts against size',
    caption: sentences(
      "Each dot is a group's contrast W under the null.",
      sizesVary
        ? 'The band is where 95% should fall, given their size. Where it narrows, an uncorrected test would judge a small treated group too harshly and a large one too leniently.'
        : 'All groups have about the same size, so size tells nothing about their noise. If rows are averages, give the cell sizes.',
      samplingNote(shown.length, all.length),
      ...describeSuppressed(result),
    ),
    x,
    y: { title: 'Contrast (W)' },
    series: [
      ...(sizesVary ? [{ label: 'Fitted 95% band', mark: 'band', colour: 'muted', points: band } as const] : []),
      ...series,
    ],
    rules: sizesVary
      ? []
      : [
          { axis: 'y', at: band[0].high, label: 'Fitted 95% band' },
          { axis: 'y', at: band[0].low, label: '' },
        ],
  }
}
