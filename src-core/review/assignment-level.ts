import { cannotNameLevel, namesLevel } from '../data/column-names.ts'
import { eachAlone, type Grouping, groupByValue, isNested, oneGroup, pickRows } from '../numerics/grouping.ts'
import {
  chanceOfAgreement,
  followsOrderOfGroups,
  isMoreThanTreatment,
  type Pattern,
  patternOf,
  persistsAcrossClusters,
} from './level-evidence.ts'
import {
  type Candidate,
  candidateOf,
  candidateOfGrouping,
  isComplete,
  isDiscrete,
  mayDetermineRegressor,
  type Study,
} from './study.ts'

/** The regressor is set by the groups of a column that the clusters do not contain (Pitfalls, section 6). */
export interface AssignmentLevel {
  readonly column: string
  readonly groups: number
  /** The regressor is the same for all of a group only within a period of this column. */
  readonly period?: string
  /** The groups are periods: the regressor is the same for everyone at a time. */
  readonly isTime: boolean
  /** Whether several clusters share each group's value, or each group's periods lie in different clusters. */
  readonly evidence: 'shared' | 'persistent'
}

/** A column whose name says that it is a level needs less evidence than one of the hundreds that a file may hold. */
const LARGEST_CHANCE = { named: 0.01, unnamed: 1e-4 }
const FEWEST_CROSSING_GROUPS = 10

/** A candidate's pattern on the sample positions where it is not missing. */
interface Fitting {
  readonly level: Candidate
  readonly period?: Candidate
  readonly pattern: Pattern
  readonly positions: Int32Array
}

function groupsOf(candidate: Candidate, positions: Int32Array): Grouping {
  if (candidate.groups?.codes.length === positions.length) return candidate.groups
  const values = new Float64Array(positions.length)
  for (let i = 0; i < positions.length; i++) values[i] = candidate.valueAt(positions[i])
  return groupByValue(values, eachAlone(positions.length).codes)
}

/** The first of the periods within which the level determines the regressor. */
function fittingOf(study: Study, level: Candidate, periods: readonly (Candidate | undefined)[]): Fitting | undefined {
  for (const period of periods) {
    if (period?.name === level.name || !mayDetermineRegressor(study, period ? [level, period] : [level])) continue
    const every = study.everyPosition()
    const isWhole = isComplete(level, study.sample)
    const positions = isWhole ? every : every.filter((position) => !Number.isNaN(level.valueAt(position)))
    if (2 * positions.length < every.length) return undefined
    const times = period ? groupsOf(period, positions) : oneGroup(positions.length)
    const regressor = () =>
      isWhole ? study.regressor() : Float64Array.from(positions, (position) => study.regressor()[position])
    const pattern = patternOf(groupsOf(level, positions), times, regressor)
    if (pattern) return { level, period, pattern, positions }
  }
  return undefined
}

function evidenceAgainst(
  study: Study,
  fitting: Fitting,
  allClusters: Grouping,
): AssignmentLevel['evidence'] | undefined {
  const { level, pattern, positions } = fitting
  const clusters = positions.length === allClusters.codes.length ? allClusters : pickRows(allClusters, positions)
  const named = namesLevel(level.name)
  const isShared = chanceOfAgreement(pattern, clusters) < LARGEST_CHANCE[named ? 'named' : 'unnamed']
  if (!isShared && !persistsAcrossClusters(pattern, clusters)) return undefined
  if (!named) {
    // A column that changes within clusters is usually a trait of the rows, such as an occupation.
    const isFixedEffect = study.sample.fixedEffects.some(({ name }) => name === level.name)
    const crossesPlausibly =
      study.periods.length === 0 && pattern.groups.count >= FEWEST_CROSSING_GROUPS && !followsOrderOfGroups(pattern)
    const holdsClusters = isNested(compact(clusters), pattern.groups)
    const isPanelUnit = pattern.periods.count > 1 && isNested(compact(clusters), pattern.periods)
    if (!(holdsClusters || isFixedEffect || crossesPlausibly || isPanelUnit) || !isMoreThanTreatment(pattern))
      return undefined
  }
  return isShared ? 'shared' : 'persistent'
}

/** Without the groups that have no rows. */
function compact({ codes }: Grouping): Grouping {
  return groupByValue(codes, eachAlone(codes.length).codes)
}

/** A fitting level as the clusters against which a coarser one is judged. Rows where it is missing form one group. */
function asClusters({ pattern, positions }: Fitting, rows: number): Grouping {
  const codes = new Int32Array(rows).fill(pattern.groups.count)
  positions.forEach((position, i) => {
    codes[position] = pattern.groups.codes[i]
  })
  return { codes, count: pattern.groups.count + 1 }
}

function levelCandidates(study: Study, clusterings: readonly { readonly name?: string }[]): Candidate[] {
  const { sample, tested, columns, periods } = study
  const testedAlone = tested.flatMap(({ parts = [] }) => (parts.length === 1 ? [parts[0].column] : []))
  const excluded = new Set([...testedAlone, ...[...clusterings, ...periods].map(({ name }) => name)])
  return columns
    .filter((column) => !excluded.has(column.name) && !cannotNameLevel(column.name) && isDiscrete(column, study))
    .map((column) => candidateOf(column, sample))
}

/** A regressor such as "after 2008" is assigned by period, unless it is the trend or the period dummies themselves. */
function assignedByPeriod(study: Study, clusterings: readonly Grouping[]): AssignmentLevel | undefined {
  for (const period of study.periods) {
    if (study.tested.length > 1) break
    const fitting = fittingOf(study, period, [undefined])
    if (!fitting) continue
    const { pattern } = fitting
    const isTrend = new Set(pattern.valueOfCell).size > 2 && followsOrderOfGroups(pattern)
    const isItself = study.tested[0].parts?.some(({ column }) => column === period.name)
    const isShared = (clusters: Grouping): boolean => chanceOfAgreement(pattern, clusters) < LARGEST_CHANCE.unnamed
    if (!isTrend && !isItself && clusterings.every(isShared))
      return { column: period.name, groups: pattern.groups.count, isTime: true, evidence: 'shared' }
  }
  return undefined
}

/** The coarsest level that sets the regressor and that none of the clusterings allows for. */
export function findAssignmentLevel(
  study: Study,
  clusterings: readonly (Grouping & { readonly name?: string })[],
): AssignmentLevel | undefined {
  const byPeriod = assignedByPeriod(study, clusterings)
  if (byPeriod) return byPeriod
  const { sample } = study
  // With no column that looks like time, any fixed effect may be it.
  const periods = study.periods.length > 0 ? study.periods : sample.fixedEffects.map(candidateOfGrouping)
  const fittings = levelCandidates(study, clusterings).flatMap((level) => {
    return fittingOf(study, level, [undefined, ...periods]) ?? []
  })
  let found: AssignmentLevel | undefined
  let against: readonly Grouping[] = clusterings
  // Each level must be borne out against the one before: a region is no level merely for holding the treated state.
  for (const fitting of fittings.sort((a, b) => b.pattern.groups.count - a.pattern.groups.count)) {
    const [evidence, ...more] = against.map((clusters) => evidenceAgainst(study, fitting, clusters))
    if (!evidence || more.includes(undefined)) continue
    const { level, period, pattern } = fitting
    found = { column: level.name, groups: pattern.groups.count, period: period?.name, isTime: false, evidence }
    against = [asClusters(fitting, sample.rows.length)]
  }
  return found
}
