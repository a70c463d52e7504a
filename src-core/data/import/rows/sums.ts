import { jointGrouping, type Amount, type Grouping, type Key } from './roles.ts'
import { addRow, ENTRIES, type Tally } from './tally.ts'

// The sets of rows that a total may be the total of: the run above it, the run below it, or those that share its keys.

export interface Search {
  readonly amounts: readonly Amount[]
  /** 1 for the rows that count as observations. */
  readonly members: Uint8Array
  /** 1 for the rows to test. */
  readonly suspects: Uint8Array
  /** Offers a row the tally of other rows, as one of so many `tries`. True if that settles it as a total. */
  test(row: number, tally: Tally, tries: number): boolean
}

/** A total of totals reaches back over this many of them, or else to the start. */
const EARLIER_TOTALS = 60
const MOST_COMPARISONS = 100_000

/** Rows that are no members end a run, and so do members that turn out to be totals. */
export function searchRuns({ amounts, members, suspects, test }: Search, downwards: boolean): void {
  const rows = members.length
  const others = rows - members.reduce((count, member) => count + member, 0)
  const reach = Math.max(1, Math.min(EARLIER_TOTALS, Math.floor(MOST_COMPARISONS / (others + 1))))
  const running = new Float64Array(ENTRIES * amounts.length)
  const run = running.slice()
  const starts: Tally[] = []
  for (let step = 0; step < rows; step++) {
    const row = downwards ? step : rows - 1 - step
    let isTotal = false
    if (suspects[row]) {
      isTotal = test(row, running, 4)
      const depth = Math.min(starts.length, members[row] ? 1 : reach)
      for (let back = 1; back <= depth && !isTotal; back++) {
        const start = starts[starts.length - back]
        for (let at = 0; at < run.length; at++) run[at] = running[at] - start[at]
        isTotal = test(row, run, 4 * back ** 2)
      }
    }
    if (members[row] && !isTotal) addRow(running, amounts, row)
    else if (starts.push(running.slice()) > reach) starts.shift()
  }
}

/** Tests each of `candidates` against the members of its own group. */
export function searchGroups(search: Search, keys: readonly Key[], candidates: Iterable<number>, tries: number): void {
  const { amounts, members, suspects, test } = search
  const { codes, size }: Grouping = jointGrouping(keys, members.length)
  if (size > members.length / 2) return
  const width = ENTRIES * amounts.length
  const tallies = new Float64Array(size * width)
  for (let row = 0; row < members.length; row++) if (members[row]) addRow(tallies, amounts, row, 1, codes[row] * width)
  const tally = new Float64Array(width)
  for (const row of candidates) {
    if (!suspects[row]) continue
    for (let at = 0; at < width; at++) tally[at] = tallies[codes[row] * width + at]
    if (members[row]) addRow(tally, amounts, row, -1)
    test(row, tally, tries)
  }
}
