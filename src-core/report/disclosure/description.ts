import { message } from '../../contract/message.ts'
import type { DescriptionResult } from '../../contract/result.ts'
import { type CoreDescriptionResult, descriptionResultSchema } from '../../contract/results/description.ts'
import { copyDeclared, type Rules } from './declared.ts'
import { isOfOneCluster, type Policy } from './messages.ts'
import { isAnyTooSmall, withValues } from './subgroups.ts'

/** Leaves out what rests on few rows. A column goes whole, or its other shares would give the missing one. */
export function discloseDescription(
  result: CoreDescriptionResult,
  policy: Policy,
  rules: Rules,
  minSize: number,
): DescriptionResult {
  const { summary, groups, balance, by, ...rest } = result
  const columnOf = ({ factors }: (typeof summary)[number] | NonNullable<typeof balance>[number]) => factors[0].name
  const unsafe = new Set(
    summary.filter(({ name, fewest = 0 }) => fewest < minSize || isOfOneCluster(name, policy)).map(columnOf),
  )
  const mayHideClusters = result.clusterings.length > 0 && !policy.showsSizes
  const showsGroups = groups !== undefined && !isAnyTooSmall(groups, minSize, mayHideClusters)
  const notes = [
    unsafe.size > 0 &&
      message`For confidentiality, ${unsafe.size} of the columns cannot be shown: their figures rest on few rows, or could be those of one cluster.`,
    groups && !showsGroups && message`For confidentiality the groups are not shown: one of them is too small.`,
  ]
  const safe = {
    ...rest,
    summary: summary.filter((row) => !unsafe.has(columnOf(row))),
    ...(showsGroups && { by, groups, balance: balance?.filter((row) => !unsafe.has(columnOf(row))) }),
    warnings: [...result.warnings, ...notes.filter((note) => typeof note === 'object')],
  }
  const shown = copyDeclared(safe, descriptionResultSchema, rules) as DescriptionResult
  return shown.groups && groups ? { ...shown, groups: withValues(shown.groups, groups) } : shown
}
