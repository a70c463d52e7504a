import type { ClusterDiagnostics, ClusterId } from '../../contract/result.ts'
import type { CoreAnalysisResult } from '../../contract/results/analysis.ts'
import type { CoreDiagnostics } from '../../contract/results/diagnostics.ts'

/** Which clusters a confidential result lists, and in what order. */
export interface Roster {
  /** From 0 for the largest. A hidden cluster has none. */
  readonly ranks: ReadonlyMap<ClusterId, number>
  readonly hidden: number
  /**
   * The only treated cluster, or the only untreated one, is hidden. The others' leverages then tell how many rows the
   * two sides have, and so its size.
   */
  readonly hidesWholeSide: boolean
}

export const NO_CLUSTERS: Roster = { ranks: new Map(), hidden: 0, hidesWholeSide: false }

export const aliasOf = (rank: number) => `#${rank + 1}`

type Key = number | string

function compareKeys(a: readonly Key[], b: readonly Key[]): number {
  const place = a.findIndex((key, i) => key !== b[i])
  if (place < 0) return a.length - b.length
  return a[place] < b[place] ? -1 : 1
}

/** Every figure that the result gives for each cluster, in whichever of its lists. */
function figuresByCluster(result: CoreAnalysisResult): Map<ClusterId, Key[]> {
  const figures = new Map<ClusterId, Key[]>()
  const visit = (value: unknown): void => {
    if (typeof value !== 'object' || value === null) return
    if (!('id' in value && 'size' in value)) return Object.values(value).forEach(visit)
    const { id, ...fields } = value as ClusterDiagnostics
    const own = figures.get(id) ?? []
    // Rounding error depends on a cluster's place in the data, so it must not decide the order.
    for (const field of Object.values(fields)) if (typeof field === 'number') own.push(Math.fround(field) || 0)
    figures.set(id, own)
  }
  visit(result)
  return figures
}

/** Equal clusters must not stay in the order of their names, or the fifth would be known to be California. */
function largestFirst(result: CoreAnalysisResult, { clusters, treatment }: CoreDiagnostics): ClusterDiagnostics[] {
  const figures = figuresByCluster(result)
  return clusters
    .map((cluster, place) => ({
      cluster,
      keys: [
        -cluster.size,
        cluster.treated ? 0 : 1,
        treatment?.paths?.[place] ?? '',
        ...(figures.get(cluster.id) ?? []),
      ],
    }))
    .sort((a, b) => compareKeys(a.keys, b.keys))
    .map(({ cluster }) => cluster)
}

/** The treated clusters and the untreated ones, for each hypothesis. A result can tell how many rows each side has. */
function sidesOf({ diagnostics, each = [] }: CoreAnalysisResult, ranked: readonly ClusterDiagnostics[]) {
  return [diagnostics, ...each.map((inference) => inference.diagnostics)].flatMap(({ clusters }) => {
    const treated = new Set(clusters.filter((cluster) => cluster.treated).map(({ id }) => id))
    return treated.size === 0 ? [] : [true, false].map((side) => ranked.filter(({ id }) => treated.has(id) === side))
  })
}

/** Whether the total of these hidden clusters gives their sizes: there is only one, or each must have one row. */
function totalTells(hidden: readonly ClusterDiagnostics[]): boolean {
  return hidden.length === 1 || (hidden.length > 1 && hidden.every(({ size }) => size === 1))
}

/** Hides the small clusters, and then the next smallest until no total, less the sizes shown, gives a size away. */
export function rosterOf(result: CoreAnalysisResult, minSize: number): Roster {
  const onRows = result.micro ?? result
  const ranked = largestFirst(result, onRows.diagnostics)
  const sides = sidesOf(onRows, ranked)
  const hidden = new Set(ranked.filter(({ size }) => size < minSize))
  const coverFor = (group: readonly ClusterDiagnostics[]) =>
    totalTells(group.filter((cluster) => hidden.has(cluster)))
      ? group.findLast((cluster) => !hidden.has(cluster))
      : undefined
  const nextCover = () => [...sides, ranked].map(coverFor).find((cluster) => cluster !== undefined)
  for (let cover = nextCover(); cover; cover = nextCover()) hidden.add(cover)
  return {
    ranks: new Map(ranked.filter((cluster) => !hidden.has(cluster)).map(({ id }, rank) => [id, rank])),
    hidden: hidden.size,
    hidesWholeSide: sides.some((side) => side.length === 1 && hidden.has(side[0])),
  }
}
