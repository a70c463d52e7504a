import { jointGrouping, type Amount, type Cohort, type Key } from './roles.ts'
import { areCountries } from './total-labels.ts'

// What a marked row's labels and blanks show, apart from any sum.

/** The rows that nothing marks out. */
export interface Peers {
  readonly keys: readonly Key[]
  readonly amounts: readonly Amount[]
  readonly plain: Uint8Array
  /** Filled on demand: for each key, 1 for the groups that have a plain row. */
  readonly usedCodes: Map<Key, Uint8Array>
}

const CATEGORY = { fewestRows: 12, smallestShare: 0.2 }
const FEWEST_PARTS = 3
const LONGEST_CODE = 3

function groupsWithPlainRows(codes: Int32Array, size: number, plain: Uint8Array): Uint8Array {
  const used = new Uint8Array(size)
  for (let row = 0; row < codes.length; row++) used[codes[row]] |= plain[row]
  return used
}

/** The keys whose values a cohort has in common with plain rows, as a year's total shares the year. */
export function sharedKeys({ rows }: Cohort, { keys, plain, usedCodes }: Peers): Key[] {
  return keys.filter((key) => {
    const used = usedCodes.get(key) ?? groupsWithPlainRows(key.codes, key.size, plain)
    usedCodes.set(key, used)
    return rows.filter((row) => used[key.codes[row]] && !Number.isNaN(key.values[row])).length > rows.length / 2
  })
}

/** False where most rows with the label are of another shape, as with a firm's name or an answer in a survey. */
function ownsLabel(rows: readonly number[], key: Key): boolean {
  return key.counts[key.codes[rows[0]]] <= 2 * rows.length
}

/** "Total" stands where a number belongs, or its row lacks what identifies an observation. */
export function isLaidOutAsTotal(row: number, { labels, gaps, rows }: Cohort, { plain }: Peers): boolean {
  return labels.some(({ key, label: { kind } }) => {
    if (kind === 'whole' || kind === 'nation') return false
    if (kind === 'statistic' && plain.includes(1, row)) return false
    if (key.holdsValues) return kind !== 'partial' || gaps.length > 0
    if (gaps.length === 0) return false
    if (key.labels.every(Boolean) && !key.isExpected) return kind !== 'partial'
    if (!ownsLabel(rows, key)) return false
    if (gaps.some(({ isTime }) => isTime)) return true
    return kind !== 'partial' && !plain.includes(1, row)
  })
}

/** Labelled as a mean, or with nothing at all to identify it. */
export function couldBeMean({ labels, gaps }: Cohort, { keys }: Peers): boolean {
  if (labels.length > 0) return labels.some(({ label }) => label.kind === 'mean')
  return keys.every((key) => !key.isExpected || gaps.includes(key))
}

/** As "Total" beside "Men" and "Women": a large part of the table, and often the part that is wanted. */
export function isCategory({ labels, gaps, rows }: Cohort, tableRows: number): boolean {
  if (labels.length !== 1 || gaps.length > 0) return false
  const [{ key }] = labels
  const count = key.counts[key.codes[rows[0]]]
  return !key.holdsValues && count >= CATEGORY.fewestRows && count > CATEGORY.smallestShare * tableRows
}

function exceedsPlainRows(rows: readonly number[], { amounts, plain }: Peers): boolean {
  const exceeding = amounts.filter(({ values }) => {
    const largest = values.reduce((most, value, row) => (plain[row] && value > most ? value : most), 0)
    return rows.filter((row) => values[row] > largest).length > rows.length / 2
  })
  return exceeding.length > 0 && 2 * exceeding.length >= amounts.length
}

/** Whether the cohort has one row beside each set of plain ones, as a total has and an answer in a survey has not. */
function hasOneRowPerGroup(cohort: Cohort, peers: Peers): boolean {
  const { rows } = cohort
  const shared = sharedKeys(cohort, peers)
  return [shared.filter(({ isSure }) => isSure), shared].some((keys) => {
    const { codes, size } = jointGrouping(keys, peers.plain.length)
    const used = groupsWithPlainRows(codes, size, peers.plain)
    const groups = new Set(rows.map((row) => codes[row]).filter((code) => used[code]))
    return groups.size >= 0.9 * rows.length && 2 * groups.size >= used.reduce((count, one) => count + one, 0)
  })
}

/** Whether labelled rows that are no sums could still be summaries, such as a national rate among those of states. */
export function isWorthWarning(cohort: Cohort, peers: Peers): boolean {
  const { rows, labels } = cohort
  return labels.some(({ key, label: { kind, word } }) => {
    const names = key.levels ?? []
    if (!ownsLabel(rows, key)) return false
    if (kind === 'statistic') return word.length > LONGEST_CODE && !peers.plain.includes(1, rows[0])
    if (kind === 'partial') return exceedsPlainRows(rows, peers)
    if (kind === 'total' && rows.length === 1) return true
    if (names.length < FEWEST_PARTS || (kind === 'nation' && areCountries(names))) return false
    return rows.length === 1 || hasOneRowPerGroup(cohort, peers)
  })
}
