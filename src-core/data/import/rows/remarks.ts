import { missingRule, type MissingRule } from '../../cells/missing.ts'
import type { ImportOptions } from '../options.ts'
import { findingAt, type Finding, type SampleRow } from './findings.ts'
import { cellsIn, columnsOfValues, countFilled, hasWordIn, isValue, isWord } from './values.ts'

const OPENINGS = [
  '(?:data )?sources?|(?:foot)?notes?|legend(?: ?/ ?footnotes)?|caveats|last updated?|suggested citation',
  'special values?|available flags|quellen?|anmerkung(?:en)?|fuentes?|fonte|notas?|bron|источник|资料来源|出典|注',
].join('|')
/** A word that opens a remark counts when it stands alone or has a colon, unlike in "Source Energy". */
const REMARK = new RegExp(
  `^(?:#(?![\\dN])|\\*|//|©|[-_=]{3,}$|\\(\\d+ rows?\\b|(?:${OPENINGS})\\s*\\d*\\s*(?:[:：.]|$))`,
  'iu',
)
const SENTENCE = { amongEmptyCells: { words: 5, length: 30 }, amongFewerCells: { words: 3, length: 15 } }
/** The most cells that a remark fills in a row of the table's full width. */
export const REMARK_CELLS = 3

/** A row that is not shaped like data. */
export interface OddRow extends SampleRow {
  readonly afterEmptyRow: boolean
  /** It has fewer or more cells than the table, so it cannot be data as it stands. */
  readonly misfit: boolean
}

/** Whether a row of the table's width is so empty that it could be a remark. */
export function isSparse(row: SampleRow, width: number): boolean {
  const filled = countFilled(row)
  if (width < 2 || filled > Math.min(REMARK_CELLS, width / 2)) return false
  return !row.cells.some(isValue) || row.cells[0].endsWith(':')
}

/** Tells remarks from observations that have next to no cells, by comparing them with the first rows of data. */
export class RemarkFinder {
  private readonly missing: MissingRule
  private readonly sample: readonly SampleRow[]
  private table: { valueColumns: number[]; labels: Set<string>; longestLabel: number } | undefined

  constructor(sample: readonly SampleRow[], options: ImportOptions) {
    this.missing = missingRule(options)
    this.sample = sample
  }

  /** Whether rows of data start with this text. */
  isLabel(text: string): boolean {
    return this.facts().labels.has(text)
  }

  /** By the row alone, wherever it stands. */
  isRemark(row: OddRow): boolean {
    const [first] = row.cells
    const { labels, longestLabel } = this.facts()
    if (!first || isValue(first) || labels.has(first)) return false
    if (REMARK.test(first)) return true
    if (countFilled(row) > 1) return false
    if (row.misfit && row.afterEmptyRow) return true
    const sentence = row.misfit ? SENTENCE.amongFewerCells : SENTENCE.amongEmptyCells
    return first.split(' ').length >= sentence.words && first.length > Math.max(sentence.length, 1.5 * longestLabel)
  }

  /** The footer among the odd rows that end the table. `spaced` says that empty rows also stand between data. */
  footer(lastRows: readonly OddRow[], spaced: boolean): Finding[] {
    const { valueColumns, labels } = this.facts()
    const couldBeProse = ({ cells }: OddRow) => !cells.some(isValue) && !labels.has(cells[0])
    const opensFooter = (row: OddRow, i: number) => {
      if (this.isRemark(row)) return true
      if (!couldBeProse(row)) return false
      if (row.misfit) return i + 1 < lastRows.length
      const isMisplaced = (labels.size === 0 || valueColumns.includes(0)) && isWord(row.cells[0], this.missing)
      return isMisplaced || (row.afterEmptyRow && !spaced)
    }
    // Words strewn over the columns of values; but "Wyoming, refused" is an observation with a stray word.
    const isStrewn = (row: OddRow) =>
      couldBeProse(row) && !/^\S+$/.test(row.cells[0]) && hasWordIn(valueColumns, row, this.missing)
    const opening = lastRows.findIndex(opensFooter)
    const before = opening < 0 ? lastRows : lastRows.slice(0, opening)
    const start = before.some(isStrewn) ? before.findLastIndex((row) => !couldBeProse(row)) + 1 : before.length
    return lastRows.slice(start).map((row) => findingAt(row, 'remark'))
  }

  private facts() {
    if (this.table) return this.table
    const full = this.sample.filter((row) => !isSparse(row, row.cells.length) && !REMARK.test(row.cells[0]))
    const firstCells = cellsIn(full, 0).filter(Boolean)
    this.table = {
      valueColumns: columnsOfValues(full.slice(0, 100), this.missing),
      labels: new Set(firstCells),
      longestLabel: Math.max(0, ...firstCells.map(({ length }) => length)),
    }
    return this.table
  }
}
