import { rowOf, type Evidence } from './evidence.ts'
import { findingAt, type Finding, type Reason } from './findings.ts'
import { cohortsOf, rolesIn, type Amount, type Cohort, type Key } from './roles.ts'
import { couldBeMean, isCategory, isLaidOutAsTotal, isWorthWarning, sharedKeys, type Peers } from './signs.ts'
import { searchGroups, searchRuns, type Search } from './sums.ts'
import { compare, type Match, type Tally } from './tally.ts'
import type { TotalLabel } from './total-labels.ts'

// A row is a total when other rows add up to it, and the less else marks it out, the less likely that must be to
// happen by chance. A label or a blank key only lowers the bar.

/** The surprise that settles a row, beyond the log2(n) bits that the luckiest of n rows would reach. */
const PROOF_BITS = 10
/** The surprise that is enough when most of the rows that are marked alike show it. */
const SUPPORT_BITS = { labelled: 6, halfOfAmounts: 4 }
const OVERLAPS = [2, 3, 4]
const MOST_GROUPED_ROWS = 5_000_000
const LONG_TABLE_ROWS = 20_000
const LARGE = 2.5
const FEWEST_GROUPINGS = 5
const MOST_GROUPINGS = 40

const isWeak = ({ kind }: TotalLabel) => kind === 'partial' || kind === 'statistic'

class Audit {
  readonly reasons = new Map<number, Reason>()
  private readonly rows: number
  private readonly amounts: readonly Amount[]
  private readonly cohorts: readonly Cohort[]
  private readonly cohortOf = new Map<number, Cohort>()
  private readonly peers: Peers
  /** Marked rows that agree with a sum, though not beyond chance. */
  private readonly supported = new Map<number, Reason>()

  constructor(evidence: Evidence) {
    const { keys, amounts } = rolesIn(evidence)
    this.rows = evidence.lines.length
    this.amounts = amounts
    this.cohorts = cohortsOf(keys, this.rows)
    const plain = new Uint8Array(this.rows).fill(1)
    for (const cohort of this.cohorts) {
      for (const row of cohort.rows) {
        plain[row] = 0
        this.cohortOf.set(row, cohort)
      }
    }
    this.peers = { keys, amounts, plain, usedCodes: new Map() }
  }

  run(): void {
    if (this.cohorts.length > 0) this.search(this.peers.plain, false)
    this.judgeTogether()
    // The marked rows that remain may be observations, such as a firm named Total, and so count towards other totals.
    this.search(
      this.peers.plain.map((_, row) => (this.reasons.has(row) ? 0 : 1)),
      true,
    )
    this.judgeTogether()
    for (const cohort of this.cohorts) this.raiseDoubts(cohort)
  }

  private search(members: Uint8Array, testMembers: boolean): void {
    const suspects = testMembers ? this.suspects() : members.map((member) => 1 - member)
    const search: Search = {
      amounts: this.amounts,
      members,
      suspects,
      test: (row, tally, tries) => this.test(row, tally, tries),
    }
    const forgetTotals = () =>
      this.reasons.forEach((reason, row) => {
        members[row] &&= reason === 'equal' ? 1 : 0
      })
    for (const downwards of [true, false]) {
      searchRuns(search, downwards)
      forgetTotals()
    }
    const groupings = this.groupings(testMembers)
    for (const { keys, cohorts } of groupings) {
      const candidates = testMembers && keys.length <= 1 ? members.keys() : cohorts.flatMap(({ rows }) => rows)
      searchGroups(search, keys, candidates, groupings.length)
      forgetTotals()
    }
  }

  /** Every row; but in a long table, only the marked ones and those with a large amount. */
  private suspects(): Uint8Array {
    if (this.rows <= LONG_TABLE_ROWS) return new Uint8Array(this.rows).fill(1)
    const suspects = this.peers.plain.map((plain) => 1 - plain)
    for (const { values } of this.amounts) {
      const typical = values.reduce((sum, value) => sum + (Math.abs(value) || 0), 0) / this.rows
      for (let row = 0; row < this.rows; row++) if (Math.abs(values[row]) > LARGE * typical) suspects[row] = 1
    }
    return suspects
  }

  /** The sets of keys to group by, the likeliest first. */
  private groupings(testMembers: boolean): { keys: Key[]; cohorts: Cohort[] }[] {
    const { keys: allKeys } = this.peers
    const open = this.cohorts.filter(({ rows }) => rows.some((row) => !this.reasons.has(row)))
    const found = new Map<string, { keys: Key[]; cohorts: Cohort[] }>()
    const add = (keys: Key[], cohorts: Cohort[]) => {
      const name = allKeys.map((key) => Number(keys.includes(key))).join('')
      found.set(name, { keys, cohorts: [...new Set([...(found.get(name)?.cohorts ?? []), ...cohorts])] })
    }
    for (const cohort of open.toSorted((a, b) => b.labels.length - a.labels.length).slice(0, MOST_GROUPINGS / 4)) {
      const shared = sharedKeys(cohort, this.peers)
      const sure = shared.filter(({ isSure }) => isSure)
      for (const keys of [sure, shared]) add(keys, [cohort])
      if (testMembers) for (const { key } of cohort.labels) add([...sure, key], [cohort])
    }
    if (testMembers || open.length > 0) for (const keys of [[], ...allKeys.map((key) => [key])]) add(keys, open)
    return [...found.values()].slice(
      0,
      Math.max(FEWEST_GROUPINGS, Math.min(MOST_GROUPINGS, MOST_GROUPED_ROWS / this.rows)),
    )
  }

  private test(row: number, tally: Tally, tries: number): boolean {
    const settled = this.reasons.get(row)
    if (settled && settled !== 'equal') return true
    const cohort = this.cohortOf.get(row)
    const isProof = (match: Match | undefined) =>
      match !== undefined && match.bits - Math.log2(tries * (cohort ? this.cohortOf.size : this.rows)) >= PROOF_BITS
    const match = compare(row, tally, this.amounts, 1, cohort ? 2 : 3)
    if (match && isProof(match)) {
      this.reasons.set(row, cohort || match.agreeing > 1 ? 'sum' : 'equal')
      return true
    }
    if (!cohort) return false
    if (match && supports(match, cohort, tries)) this.supported.set(row, 'sum')
    if (couldBeMean(cohort, this.peers)) {
      const mean = compare(row, tally, this.amounts, 'mean', 2)
      if (!mean || mean.agreeing < mean.compared) return false
      const isLabelled = cohort.labels.length > 0
      if (isProof(mean) && (isLabelled || mean.compared > 1)) this.reasons.set(row, 'mean')
      else if (isLabelled && mean.bits >= SUPPORT_BITS.labelled) this.supported.set(row, 'mean')
    } else if (cohort.labels.length > 0) {
      const overlaps = OVERLAPS.some((times) => isProof(compare(row, tally, this.amounts, times, 2 * times)))
      if (overlaps) this.reasons.set(row, 'overlap')
    }
    return this.reasons.has(row)
  }

  /** Totals come in sets, and one that a suppressed cell keeps from adding up is still one of its set. */
  private judgeTogether(): void {
    const agreeing = new Set([...this.reasons.keys(), ...this.supported.keys()])
    const agreeingBy = new Map(this.peers.keys.map((key) => [key, new Int32Array(key.size)]))
    for (const [{ codes }, counts] of agreeingBy) for (const row of agreeing) counts[codes[row]]++
    for (const cohort of this.cohorts) {
      const { rows, labels, gaps } = cohort
      const marks = labels.length > 0 ? labels.map(({ key }) => key) : gaps
      const mostAgree = rows.filter((row) => agreeing.has(row)).length > rows.length / 2
      const isLabelled = labels.some(({ label }) => !isWeak(label) || gaps.length > 0)
      // Among many small cohorts some agree by chance, so most rows with the same label or blank must agree too.
      const isUsual = (key: Key, row: number) => {
        const code = key.codes[row]
        return key.counts[code] === 1 || (agreeingBy.get(key)?.[code] ?? 0) > key.counts[code] / 2
      }
      for (const row of rows.filter((open) => !this.reasons.has(open))) {
        const isOfSet = mostAgree && marks.some((key) => isUsual(key, row))
        const supported = isOfSet ? this.supported.get(row) : undefined
        if (supported) this.reasons.set(row, supported)
        else if ((isOfSet && isLabelled) || isLaidOutAsTotal(row, cohort, this.peers)) this.reasons.set(row, 'shape')
      }
    }
  }

  private raiseDoubts(cohort: Cohort): void {
    const { rows, labels } = cohort
    const open = rows.filter((row) => !this.reasons.has(row))
    const mostAreTotals = open.length < rows.length / 2
    if (isCategory(cohort, this.rows)) {
      // All or none of a category: "All causes" may equal the few listed causes in some rows only.
      const isSuspect = labels[0].label.kind === 'total' && isWorthWarning(cohort, this.peers)
      for (const row of rows) {
        if (mostAreTotals || isSuspect) this.reasons.set(row, mostAreTotals ? 'category' : 'label')
        else this.reasons.delete(row)
      }
    } else if (open.length > 0 && (mostAreTotals || isWorthWarning({ ...cohort, rows: open }, this.peers))) {
      for (const row of open) this.reasons.set(row, labels.length > 0 ? 'label' : 'equal')
    }
  }
}

function supports({ bits, agreeing, compared }: Match, { labels, gaps }: Cohort, tries: number): boolean {
  const isLabelled = labels.some(({ label }) => !isWeak(label) || gaps.length > 0)
  if (!isLabelled) return agreeing === compared && (agreeing > 1 || bits > SUPPORT_BITS.halfOfAmounts)
  if (agreeing === compared || bits - Math.log2(tries) >= SUPPORT_BITS.labelled) return true
  return 2 * agreeing >= compared && bits >= SUPPORT_BITS.halfOfAmounts
}

/** The rows that are totals of others, or may be. */
export function findTotals(evidence: Evidence): Finding[] {
  if (evidence.lines.length < 2) return []
  const audit = new Audit(evidence)
  audit.run()
  return [...audit.reasons].map(([row, reason]) => findingAt(rowOf(evidence, row), reason))
}
