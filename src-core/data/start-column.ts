// A treatment's starts, read from a column that holds each group's first treated period.
import { UserError } from '../contract/errors.ts'
import { quoted, spreadLevels } from './column.ts'
import { tidyText } from './cells/tidy-text.ts'
import type { Column, NumberColumn } from './table.ts'

const DAY_MS = 86_400_000

const holdsYears = ({ kind, values }: NumberColumn): boolean =>
  kind === 'number' && values.every((value) => !(value % 1) && !(value !== 0 && (value < 1000 || value > 9999)))

/** Periods held as text, such as FY98 or "00", are numbered in their order, with the text as the label. */
export function periodNamed(time: NumberColumn, start: number | string): number {
  const [number] = Object.entries(time.valueLabels ?? {}).find(([, label]) => label === String(start)) ?? []
  if (number !== undefined) return Number(number)
  throw new UserError(`There is no period ${quoted(String(start))} in "${time.name}".`, 'Choose the start again.')
}

/** Each row's start on the scale of the time column; NaN where it has none. */
function momentsOf(starts: Column, time: NumberColumn, timeIsText: boolean): Float64Array {
  const mismatch = new UserError(
    `The starts in "${starts.name}" are not written like the periods in "${time.name}".`,
    'Give both as years, dates or numbers of periods, and leave the start empty for groups that are never treated.',
  )
  if (starts.kind === 'text') {
    const labels = new Set(Object.values(time.valueLabels ?? {}))
    if (!timeIsText || !starts.levels.every((level) => labels.has(tidyText(level)))) throw mismatch
    return spreadLevels(
      starts.codes,
      starts.levels.map((level) => periodNamed(time, tidyText(level))),
    )
  }
  if (timeIsText) throw mismatch
  if (starts.kind === 'date' && time.kind !== 'date') {
    if (!holdsYears(time)) throw mismatch
    return starts.values.map((days) => new Date(days * DAY_MS).getUTCFullYear())
  }
  if (starts.kind !== 'date' && time.kind === 'date') {
    if (!holdsYears(starts)) throw mismatch
    return starts.values.map((year) => (year === 0 ? NaN : Date.UTC(year, 0) / DAY_MS))
  }
  // The did and csdid packages write 0 for never.
  const zeroIsNever = starts.kind === 'number' && !time.values.some((moment) => moment <= 0)
  return starts.values.map((start) => (zeroIsNever && start === 0 ? NaN : start))
}

/** Each row's start, which any row of its group may give. Infinity is never. */
export function startsFromColumn(starts: Column, group: Column, time: NumberColumn, timeIsText: boolean): Float64Array {
  const moments = momentsOf(starts, time, timeIsText)
  const groups = group.kind === 'text' ? Float64Array.from(group.codes, (code) => (code < 0 ? NaN : code)) : group.values
  const startOf = new Map<number, number>()
  moments.forEach((moment, row) => {
    if (Number.isNaN(moment) || Number.isNaN(groups[row])) return
    if ((startOf.get(groups[row]) ?? moment) !== moment) {
      throw new UserError(
        `"${starts.name}" gives one group of "${group.name}" more than one start, as in row ${row + 1}.`,
        'As the groups, choose a column in which each has one start.',
      )
    }
    startOf.set(groups[row], moment)
  })
  return moments.map((moment, row) => startOf.get(groups[row]) ?? (Number.isNaN(moment) ? Infinity : moment))
}
