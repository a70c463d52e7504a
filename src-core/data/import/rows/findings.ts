import { countOf, formatCount } from '../../../contract/count.ts'
import { bucketsOf } from '../../../numerics/buckets.ts'
import type { ImportOptions } from '../options.ts'
import type { ImportNote } from '../types.ts'

/** What the user calls a row: "line" in a text file, "row" in a sheet. */
export type RowUnit = 'line' | 'row'

/** A row of a text file or a sheet that is not empty. */
export interface SampleRow {
  /** From 1. */
  readonly line: number
  readonly cells: readonly string[]
}

/** Why a row may be no observation. Those that only raise a `doubt` leave it in the data. */
const REASONS = {
  units: { what: 'of units or descriptions' },
  numbering: { what: 'of column numbers' },
  years: { what: 'of years, taken as part of the names' },
  names: { what: 'repeating the column names' },
  remark: { what: 'of remarks' },
  chosen: { what: 'at your request' },
  sum: { what: 'of totals, which other rows add up to', total: true },
  overlap: { what: 'of totals, which other rows add up to several times over', total: true },
  mean: { what: 'of averages of other rows', total: true },
  shape: { what: 'labelled and laid out as a total or a summary', total: true },
  label: { what: 'labelled like a total, though the other rows do not add up to that', total: true, doubt: true },
  equal: { what: 'with no label, but with signs of being a sum of other rows', total: true, doubt: true },
  category: { what: 'of a category that is the sum of the other categories', total: true, doubt: true },
  heading: { what: 'that looks like part of the heading', doubt: true },
} as const

export type Reason = keyof typeof REASONS

export interface Finding {
  readonly line: number
  readonly reason: Reason
  /** The row's cells, for the user to recognise it. */
  readonly text: string
}

const ROWS_LISTED = 50
const LINES_NAMED = 5
const LONGEST_TEXT = 90

const ADVICE: Partial<Record<Reason, string>> = {
  overlap: 'So some of the rows that remain are totals too, such as regions among states: filter them out.',
  category: 'Use a filter, so that nothing is counted twice.',
}

export function findingAt({ line, cells }: SampleRow, reason: Reason): Finding {
  const text = cells
    .filter(Boolean)
    .join(' | ')
    .replace(/\p{Cc}+/gu, ' ')
  return { line, reason, text: text.length > LONGEST_TEXT ? `${text.slice(0, LONGEST_TEXT - 3)}...` : text }
}

export const isLeftOut = ({ reason }: Pick<Finding, 'reason'>) => !('doubt' in REASONS[reason])

/** The findings that stand once the user's choices are applied. */
export function settle(findings: readonly Finding[], { keepRows, totals }: ImportOptions): Finding[] {
  const kept = new Set(keepRows)
  return findings.flatMap((finding) => {
    const isTotal = 'total' in REASONS[finding.reason]
    if (kept.has(finding.line) || (isTotal && totals === 'keep')) return []
    return isTotal && totals === 'drop' && !isLeftOut(finding) ? { ...finding, reason: 'chosen' as const } : finding
  })
}

/** The same for totals. To say that no rows are to be skipped at the end keeps a total in the last one. */
export function settleTotals(totals: readonly Finding[], options: ImportOptions, lastLine: number): Finding[] {
  return settle(totals, options).filter(({ line }) => line !== lastLine || options.skipEnd !== 0)
}

export function linesLeftOut(findings: readonly Finding[]): Set<number> {
  return new Set(findings.filter(isLeftOut).map(({ line }) => line))
}

/** The flag and the option that keep or drop all of these rows. */
function remedyFor(action: 'keep' | 'drop', lines: number[], reason: Reason): { flag: string; options: ImportOptions } {
  if (lines.length > LINES_NAMED && 'total' in REASONS[reason]) {
    return { flag: `--totals ${action}`, options: { totals: action } }
  }
  const isRange = lines.length > 2 && lines.every((line, i) => line === lines[0] + i)
  const first = lines.slice(0, LINES_NAMED).join(',') + (lines.length > LINES_NAMED ? ',...' : '')
  const listed = isRange ? `${lines[0]}:${lines.at(-1)}` : first
  return { flag: `--${action}-rows ${listed}`, options: action === 'keep' ? { keepRows: lines } : { dropRows: lines } }
}

function noteOn(findings: readonly Finding[], unit: RowUnit): ImportNote {
  const [first] = findings
  const { reason } = first
  const lines = findings.map(({ line }) => line)
  const one = lines.length === 1
  const them = one ? 'it' : 'them'
  const leftOut = isLeftOut(first)
  const subject = `${countOf(lines.length, unit)} ${REASONS[reason].what}`
  const place = `${one ? 'It' : 'The first'} is ${unit} ${first.line}: "${first.text}".`
  const { flag, options } = remedyFor(leftOut ? 'keep' : 'drop', lines, reason)
  const offer = leftOut ? `You can put ${them} back (${flag}).` : `You can leave ${them} out (${flag}).`
  const summary = [`${leftOut ? 'Left out' : 'Kept'} ${subject}.`, ADVICE[reason]].filter(Boolean).join(' ')
  const all = one ? 'it' : lines.length === 2 ? 'both' : `all ${formatCount(lines.length)}`
  return {
    message: [summary, place, reason === 'chosen' ? '' : offer].filter(Boolean).join(' '),
    choices: [{ label: leftOut ? `Put ${all} back` : `Leave ${all} out`, options }],
    rows: {
      summary,
      unit,
      leftOut,
      count: lines.length,
      listed: findings.slice(0, ROWS_LISTED).map(({ line, text }) => ({ line, text })),
    },
  }
}

/** For lines that the user asked to leave out, but that hold no row of the table. */
export function notesOnAbsent(
  findings: readonly Finding[],
  { dropRows = [] }: ImportOptions,
  unit: RowUnit,
): ImportNote[] {
  const leftOut = linesLeftOut(findings)
  const absent = dropRows.find((line) => !leftOut.has(line))
  return absent === undefined
    ? []
    : [{ message: `There is no row of data to leave out in ${unit} ${absent} (--drop-rows).` }]
}

/** One note for each reason. */
export function notesOn(findings: readonly Finding[], unit: RowUnit): ImportNote[] {
  const inOrder = findings.toSorted((a, b) => a.line - b.line)
  return [...bucketsOf(inOrder, ({ reason }) => reason).values()].map((group) => noteOn(group, unit))
}
