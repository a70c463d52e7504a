import { namesLevel } from '../data/column-names.ts'
import { cellValues, readTreatment, type Treatment } from '../diagnostics/treatment.ts'
import { splitBy } from '../estimators/least-squares/restrictions.ts'
import { cellsOf } from '../linear/aggregate.ts'
import { type Categories, categoriesOf, numbered } from '../model/categories.ts'
import { compress } from '../linear/compress.ts'
import type { Frame, FramedData } from '../linear/frame.ts'
import { regress, type Regression } from '../linear/regression.ts'
import { groupDots } from '../numerics/group-sums.ts'
import { type Grouping, isNested } from '../numerics/grouping.ts'
import { lazy } from '../numerics/memo.ts'
import { namesPlaces } from './missing-effects.ts'
import {
  type Candidate,
  candidateOf,
  candidateOfGrouping,
  isComplete,
  isDiscrete,
  mayDetermineRegressor,
  type Study,
} from './study.ts'

/** Units followed over time, with a regressor that has one value for each unit in each period. */
export interface Panel {
  /** The model's frame with the units as its `cluster` and the periods as its `period`. */
  readonly frame: Frame & { readonly period: Categories }
  /** Absent where the regressor marks no treatment. */
  readonly treatment?: Treatment
  /** For each unit and period, the weight of its mean outcome in the estimate, up to a factor. */
  readonly cellWeights: Float64Array
  /** On the frame. No finding looks at it. */
  readonly outcome: Float64Array
  /** What an event study would follow, with no `unit` for the clusters. Absent where no column of the data will do. */
  readonly followed?: { readonly unit?: string }
}

type Named = Grouping & { readonly name: string }

interface UnitCandidate extends Candidate {
  readonly grouping: () => Named
}

/** The user's units or the clusters first: where the regressor is set at their level, finer units tell nothing more. */
function unitCandidates(study: Study): UnitCandidate[] {
  const { sample } = study
  const effects = sample.fixedEffects.toSorted((a, b) => a.count - b.count)
  const inModel = [sample.unit ?? [], sample.cluster, sample.secondCluster ?? [], effects].flat()
  const others = study.columns.filter(
    (column) =>
      namesLevel(column.name) && isDiscrete(column, study) && !inModel.some(({ name }) => name === column.name),
  )
  return [
    ...inModel.map((grouping) => ({ ...candidateOfGrouping(grouping), grouping: () => grouping })),
    ...others
      .map((column) => ({ ...candidateOf(column, sample), grouping: () => categoriesOf(column, sample.rows) }))
      .filter((candidate) => isComplete(candidate, sample)),
  ]
}

function onFrame({ frame, fixedEffects }: FramedData, name: string): Named | undefined {
  return [frame.cluster, frame.secondCluster, frame.period, ...fixedEffects].find((grouping) => grouping?.name === name)
}

/** The same regression on a frame that keeps these groupings apart, and the groupings on that frame. */
function separating({ sample }: Study, regression: Regression, groupings: Named[]): [Regression, Named[]] {
  const present = groupings.flatMap(({ name }) => onFrame(regression.data, name) ?? [])
  if (present.length === groupings.length) return [regression, present]
  const effects = sample.fixedEffects.length
  const data = compress({ ...sample, fixedEffects: [...sample.fixedEffects, ...groupings] })
  const refitted = regress({ ...data, fixedEffects: data.fixedEffects.slice(0, effects) }, 'full', regression.kept)
  return [refitted, data.fixedEffects.slice(effects)]
}

/** The finest groups of the model that lie within the panel's units, if the clusters hold them whole. */
function followedIn({ sample }: Study, unit: Named): Panel['followed'] {
  const { cluster, table } = sample
  const finer = sample.unit
    ? []
    : sample.fixedEffects.filter((effect) => effect.count > unit.count && isNested(effect, unit))
  const [finest] = [...finer.sort((a, b) => b.count - a.count), unit].filter(({ name }) => table.names.includes(name))
  if (!finest || !isNested(finest, cluster)) return undefined
  return finest.count === cluster.count ? {} : { unit: finest.name }
}

function panelOn(study: Study, model: Regression, tested: number, unit: Named, period: Categories): Panel | undefined {
  if (!period.ordered || isNested(unit, period) || isNested(period, unit)) return undefined
  const [regression, [units, periods]] = separating(study, model, [unit, period])
  const cluster = numbered(unit.name, units)
  const frame = { ...regression.data.frame, cluster, period: { ...period, codes: periods.codes } }
  const treatment = readTreatment(frame, regression.data.regressors[tested])
  if (!treatment && !namesPlaces(unit.name)) return undefined
  const values = cellValues(frame, regression.data.regressors[tested])
  if (!values || !regression.kept.includes(tested)) return undefined
  const cells = cellsOf(frame)
  const differsWithin = ({ codes, count }: Grouping): boolean => {
    const first = new Float64Array(count).fill(NaN)
    return values.some((value, cell) => {
      if (Number.isNaN(first[codes[cell]])) first[codes[cell]] = value
      return Math.abs(value - first[codes[cell]]) > 1e-9 * Math.abs(value)
    })
  }
  const changes = differsWithin({ codes: cells.cluster, count: cluster.count })
  if (!changes || !differsWithin({ codes: cells.period, count: period.count })) return undefined
  const cellWeights = lazy(() => {
    const [direction] = splitBy(regression, [[[tested, 1]]]).fit.design.directions
    return groupDots(cells, direction, frame.rootWeights)
  })
  return {
    frame,
    treatment,
    get cellWeights() {
      return cellWeights()
    },
    outcome: regression.data.outcome,
    followed: followedIn(study, unit),
  }
}

/**
 * Undefined unless the regressor, given by its index, differs both between units and over time, and is a treatment or
 * an amount set in places. No finding concerns any other.
 */
export function findPanel(study: Study, regression: Regression, tested: number): Panel | undefined {
  const periods = study.periods.filter(({ name }) => name !== study.tested[0].name)
  if (periods.length === 0) return undefined
  const units = unitCandidates(study)
  for (const period of periods) {
    for (const unit of units) {
      if (unit.name === period.name || !mayDetermineRegressor(study, [unit, period])) continue
      const panel = panelOn(study, regression, tested, unit.grouping(), period.categories())
      if (panel) return panel
    }
  }
  return undefined
}
