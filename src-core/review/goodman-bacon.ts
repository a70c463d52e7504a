// Goodman-Bacon (2021): a two-way estimate is a weighted mean of all two-by-two comparisons of cohorts.
import { level, type Message, message } from '../contract/message.ts'
import { CONTROL_KINDS, type ControlKind, type CoreTwoWayDiagnostics } from '../contract/results/two-way.ts'
import type { Treatment } from '../diagnostics/treatment.ts'
import { cellsOf } from '../linear/aggregate.ts'
import { sum, zeros } from '../numerics/vectors.ts'
import type { Panel } from './panel.ts'

type Decomposition = Pick<CoreTwoWayDiagnostics, 'decomposition' | 'pairs' | 'noDecomposition'>

const MOST_PAIRS = 500
const TOLERANCE = 1e-7

const UNBALANCED = message`It needs every unit in every period, and this panel has gaps.`
const CHANGING_WEIGHTS = message`It needs each unit to weigh the same in every period, and here the weights or the numbers of rows change.`
const HAS_CONTROLS = message`It holds for unit and period effects alone, and the other terms of this model move the estimate.`

/** The units that share a start. Those treated throughout start at 0, and those never treated after the last period. */
interface Cohort {
  readonly start: number
  units: number
  weight: number
  /** By period, the weighted sum of the outcome. */
  readonly totals: Float64Array
}

function obstacle({ frame }: Panel): Message | undefined {
  const { count, weight, period } = cellsOf(frame)
  if (count < frame.cluster.count * frame.period.count) return UNBALANCED
  const changes = weight.some((value, cell) => Math.abs(value - weight[cell - period[cell]]) > 1e-9 * value)
  return changes ? CHANGING_WEIGHTS : undefined
}

function cohortsOf({ frame, outcome }: Panel, { start: starts }: Treatment): Cohort[] {
  const cells = cellsOf(frame)
  const periods = frame.period.count
  const cohorts = new Map<number, Cohort>()
  cells.means(outcome).forEach((mean, cell) => {
    const start = starts[cells.cluster[cell]] < 0 ? periods : starts[cells.cluster[cell]]
    const cohort = cohorts.get(start) ?? { start, units: 0, weight: 0, totals: zeros(periods) }
    cohorts.set(start, cohort)
    cohort.totals[cells.period[cell]] += cells.weight[cell] * mean
    if (cells.period[cell] > 0) return
    cohort.units++
    cohort.weight += cells.weight[cell]
  })
  return [...cohorts.values()].sort((a, b) => a.start - b.start)
}

/** Over the periods in which the control's treatment does not change. */
function compare(treated: Cohort, control: Cohort, periods: number) {
  const isLater = control.start > treated.start
  const from = isLater ? 0 : control.start
  const to = isLater ? control.start : periods
  const change = ({ totals, weight }: Cohort): number =>
    (sum(totals.subarray(treated.start, to)) / (to - treated.start) -
      sum(totals.subarray(from, treated.start)) / (treated.start - from)) /
    weight
  const unchanging = control.start === periods ? 'neverTreated' : control.start === 0 && 'alwaysTreated'
  const kind: ControlKind = unchanging || (isLater ? 'laterAsControl' : 'earlierAsControl')
  // Σw times Σw·residual² of the treatment in the subsample comes to this.
  const weight = treated.weight * control.weight * (treated.start - from) * (to - treated.start)
  return {
    kind,
    weight,
    estimate: change(treated) - change(control),
    treated,
    control: unchanging ? undefined : control,
  }
}

/** `estimate` is the model's own. The comparisons must add up to it, or they are not shown. */
export function goodmanBacon(panel: Panel, treatment: Treatment, estimate: number): Decomposition {
  const noDecomposition = obstacle(panel)
  if (noDecomposition) return { noDecomposition }
  const { period } = panel.frame
  const cohorts = cohortsOf(panel, treatment)
  const compared = cohorts
    .filter(({ start }) => start > 0 && start < period.count)
    .flatMap((treated) =>
      cohorts.flatMap((control) => (control === treated ? [] : compare(treated, control, period.count))),
    )
  const total = sum(compared.map(({ weight }) => weight))
  const named = ({ start }: Cohort): Message => level(period.name, period.label(start))
  const pairs = compared.map(({ kind, weight, estimate: change, treated, control }) => ({
    kind,
    weight: weight / total,
    estimate: change / treatment.step,
    treated: named(treated),
    ...(control && { control: named(control) }),
    size: treated.units,
  }))
  const parts = pairs.map((pair) => pair.weight * pair.estimate)
  if (Math.abs(sum(parts) - estimate) > TOLERANCE * sum(parts.map(Math.abs))) return { noDecomposition: HAS_CONTROLS }
  const byKind = CONTROL_KINDS.flatMap((kind) => {
    const weight = sum(pairs.map((pair) => (pair.kind === kind ? pair.weight : 0)))
    const part = sum(parts.filter((_, place) => pairs[place].kind === kind))
    return weight > 0 ? [[kind, { weight, estimate: part / weight }] as const] : []
  })
  return {
    decomposition: Object.fromEntries(byKind),
    pairs: pairs.sort((a, b) => b.weight - a.weight).slice(0, MOST_PAIRS),
  }
}
