import { textOf } from '../../contract/message.ts'
import type { AnalysisResult } from '../../contract/result.ts'
import { type CoreAnalysisResult, splitSchema } from '../../contract/results/analysis.ts'
import { copyDeclared, type Rules } from './declared.ts'
import { WITHHELD } from './disclosed.ts'

/** Of fewer clusters, a group's rows less the sizes that are listed could be a hidden size. */
const FEWEST_CLUSTERS = 3

interface Group {
  readonly n: number
  readonly clusters?: number
}

/** One small group takes the others with it, as the total less theirs would give its figures. */
export function isAnyTooSmall(groups: readonly Group[], minSize: number, hidesClusters: boolean): boolean {
  return groups.some(({ n, clusters = 0 }) => n < minSize || (hidesClusters && clusters < FEWEST_CLUSTERS))
}

/** A group's value is shown wherever its label is. */
export function withValues<Shown extends { label: string }>(
  shown: readonly Shown[],
  groups: readonly { readonly value?: number | string; readonly label: Parameters<typeof textOf>[0] }[],
): Shown[] {
  return shown.map((group, place) =>
    group.label === textOf(groups[place].label)
      ? { value: groups[place].value, ...group }
      : { ...group, label: `${WITHHELD} (${place + 1})` },
  )
}

/** `rules` must withhold every size, since a cluster may have few rows in a subgroup however many it has in all. */
export function discloseSubgroups(
  { splitBy, groups, difference, n, micro }: CoreAnalysisResult,
  shown: AnalysisResult,
  rules: Rules,
  minSize: number,
): AnalysisResult {
  if (!groups) return shown
  const unplaced = n - groups.reduce((total, group) => total + group.n, 0)
  const hidesClusters = shown.diagnostics.clusters.length < shown.clusters
  if (isAnyTooSmall(groups, minSize, hidesClusters) || (!micro && unplaced > 0 && unplaced < minSize)) {
    const warning =
      'For confidentiality the subgroups are not shown: one of them, or what they leave out, is too small.'
    return { ...shown, warnings: [...shown.warnings, warning] }
  }
  const split = copyDeclared({ splitBy, groups, difference }, splitSchema, rules) as Partial<AnalysisResult>
  return { ...shown, ...split, groups: withValues(split.groups ?? [], groups) }
}
