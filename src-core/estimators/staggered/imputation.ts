// Borusyak, Jaravel and Spiess (2024): fit on the untreated rows, and average y - ŷ over the treated ones.
import { UserError } from '../../contract/errors.ts'
import { message } from '../../contract/message.ts'
import { Projection } from '../../linear/projection.ts'
import { regress } from '../../linear/regression.ts'
import { NEVER } from '../../model/adoption.ts'
import { bucketsOf } from '../../numerics/buckets.ts'
import { perObject } from '../../numerics/memo.ts'
import { range, zeros } from '../../numerics/vectors.ts'
import { type Cell, Totals } from './cell.ts'
import { IMPUTATION } from './options.ts'
import { type Panel, type PanelData, soleHolders } from './panel.ts'
import type { Leads, Rules } from './rules.ts'
import { SparseRows } from './sparse-rows.ts'
import { addRow, columnsOf, levelsOf, untreatedFit } from './untreated-design.ts'

const USUAL_LEADS = 5

interface Target {
  readonly start: number
  readonly period: number
  readonly needs: number[]
  readonly totals: Totals
  readonly outcome: SparseRows
}

/** Finds a treated row's target. Rows that depend on one other cluster for some fixed effect have their own. */
function targetFinder(panel: Panel, width: number) {
  const { frame, fixedEffects } = panel.data
  const holders = fixedEffects.map((effect) => soleHolders(panel, effect))
  const targets = new Map<number | string, Target>()
  const targetOf = (row: number): Target => {
    const start = panel.starts[row]
    const period = frame.period.codes[row]
    const needs = holders
      .map((holder, j) => holder[fixedEffects[j].codes[row]])
      .filter((g) => g >= 0 && g !== frame.cluster.codes[row])
    const key = needs.length > 0 ? [start, period, ...needs].join() : start * frame.period.count + period
    const target = targets.get(key) ?? { start, period, needs, totals: new Totals(width), outcome: new SparseRows(1) }
    targets.set(key, target)
    return target
  }
  return { targets, targetOf }
}

function treatedCells(panel: Panel): Cell[] {
  const { rootWeights } = panel.data.frame
  const columns = columnsOf(panel)
  const fit = untreatedFit(panel, columns)
  const { targets, targetOf } = targetFinder(panel, columns.width)
  const sums = zeros(1 + columns.width)
  for (const { cluster, untreated, treated, weight, means, active } of levelsOf(panel, columns)) {
    for (const [{ totals, outcome }, rows] of bucketsOf(treated, targetOf)) {
      sums.fill(0)
      for (const row of rows) {
        sums[0] += rootWeights[row] ** 2
        addRow(columns, rootWeights[row], row, rootWeights[row], sums, 1)
        outcome.add(0, rootWeights[row])
        outcome.endRow(row)
      }
      for (const column of active) sums[1 + column] -= sums[0] * means[column]
      totals.add(cluster, sums)
      for (const row of columns.swept ? untreated : []) {
        outcome.add(0, (-sums[0] / weight) * rootWeights[row])
        outcome.endRow(row)
      }
    }
  }
  return [...targets.values()].map(({ totals, outcome, ...place }) => ({
    ...place,
    terms: [{ sign: 1, totals, outcome, fit }],
    weight: totals,
    required: true,
  }))
}

/** The coefficients of dummies for spans of periods before the start, in a fit of their own on the untreated rows. */
function leadCells(panel: Panel, spans: readonly { readonly nearest: number; readonly farthest: number }[]): Cell[] {
  const { rootWeights, period, cluster } = panel.data.frame
  const dummies = spans.map(({ nearest, farthest }) =>
    rootWeights.map((root, row) => {
      const lead = panel.starts[row] - period.codes[row]
      return lead >= nearest && lead <= farthest ? root : 0
    }),
  )
  const columns = columnsOf(panel, dummies)
  const fit = untreatedFit(panel, columns)
  return dummies.flatMap((dummy, j) => {
    // A coefficient is minus the prediction at minus its unit vector.
    const totals = new Totals(columns.width)
    const unit = zeros(1 + columns.width)
    unit[0] = 1
    unit[1 + j] = -1
    for (const g of new Set(cluster.codes.filter((_, row) => dummy[row] > 0))) totals.add(g, unit)
    const terms = [{ sign: 1, totals, fit } as const]
    return totals.all[0] > 0 ? [{ start: spans[j].nearest, period: 0, terms, weight: totals, required: true }] : []
  })
}

function leads(panel: Panel, wanted?: number): Leads {
  const { codes } = panel.data.frame.period
  const longest = panel.starts.reduce(
    (most, start, row) => (start === NEVER ? most : Math.max(most, start - codes[row])),
    0,
  )
  // Some earlier periods must be left to measure the leads from.
  const count = wanted ? Math.min(wanted, longest - 1) : Math.min(USUAL_LEADS, Math.floor(longest / 2))
  const lags = message`Effects from the start on are measured from all untreated periods`
  if (count < 1) return { cells: [], pooled: [], notes: [message`${lags}.`] }
  return {
    cells: leadCells(
      panel,
      range(count).map((j) => ({ nearest: j + 1, farthest: j + 1 })),
    ),
    pooled: leadCells(panel, [{ nearest: 1, farthest: count }]),
    reference: { at: -count - 1, ...(longest > count + 1 && { pooled: 'earlier' }) },
    notes: [message`${lags}, and those before it from ${count + 1} or more periods before it.`],
  }
}

const modelOn = perObject(({ frame, fixedEffects, regressors }: PanelData) =>
  Projection.ofEffects(frame, fixedEffects).including(regressors),
)

function refusal({ data: { frame } }: Panel, cells: readonly Cell[]): UserError {
  const open = cells.find(({ terms: [{ fit, totals }] }) => !fit?.whole.predicts(totals.all)) ?? cells[0]
  return new UserError(
    `The untreated rows do not determine what would have happened without treatment to the units that start in ${frame.period.label(open.start)}, in ${frame.period.label(open.period)}.`,
    'Remove any control that varies only among treated rows, such as an interaction with the treatment, or a trend or fixed effect that too few untreated periods pin down.',
  )
}

export const imputationRules: Rules = {
  info: IMPUTATION,
  takesOtherEffects: true,
  covariates: (data) => regress(data, 'full'),
  nuisance: ({ data }) => modelOn(data),
  treatedCells,
  leads,
  refusal,
  uncompared: () => [],
}
