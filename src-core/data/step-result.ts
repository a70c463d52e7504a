import type { JoinReport } from './combine/join-report.ts'
import type { Table } from './table.ts'

/** What a step made of a table. */
export interface StepResult {
  readonly table: Table
  /** What the user should know. It computes the step's columns, and so raises their faults. */
  notes(): string[]
  readonly join?: () => JoinReport
}

const MOST_LISTED = 5

/** "a, b, c and 4 more". `total` counts items that are not at hand too. */
export function listSome(items: readonly string[], total = items.length, separator = ', '): string {
  const shown = items.slice(0, MOST_LISTED)
  return shown.join(separator) + (total > shown.length ? ` and ${total - shown.length} more` : '')
}

export function listNames(names: readonly string[]): string {
  return listSome(names.map((name) => `"${name}"`))
}
