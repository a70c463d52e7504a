import type { AnalysisResult, Outcome } from '../../contract/result.ts'
import { describeNull, effectDecimals, nameTest, standardError, valuesOf } from '../describe.ts'
import { caveatsOf } from '../findings.ts'
import { formatCount, formatPercent, STARS_LEGEND } from '../format.ts'
import { labellerFor } from '../labels.ts'
import { leadingEffect } from '../marginal.ts'
import type { AnalysisItem, Cell, ReportTable } from '../model.ts'
import type { ReportSpec } from '../spec.ts'
import { BLANK, figure, fixedCell, layOut, pCell, setCell, setFields, sheetOf, titled, words } from './cells.ts'

/** One of several outcomes as a result of its own, with nothing left of the first's. */
export function asResult({ outcomes: _, ...whole }: AnalysisResult, outcome: Outcome): AnalysisResult {
  const { marginalEffect, outcomeMean, rSquared, withinRSquared } = outcome
  return { ...whole, ...outcome, marginalEffect, outcomeMean, rSquared, withinRSquared }
}

/** Like the test that it adjusts, an adjusted p-value of zero is only known to be small. */
export function adjustedCell(p: number | undefined, draws: number | undefined, spec: ReportSpec): Cell {
  return p === undefined ? BLANK : pCell({ p, draws }, spec)
}

/** Holm multiplies the p-value, and with it the bound behind a zero. */
export function holmDraws(draws: number | undefined, outcomes: number): number | undefined {
  return draws && Math.max(1, Math.floor(draws / outcomes))
}

function adjustmentNote(outcomes: readonly Outcome[]): string {
  const names = outcomes.some(({ adjusted }) => adjusted.romanoWolf !== undefined) ? 'Holm and Romano-Wolf' : 'Holm'
  return `The ${names} p-values hold the chance of any false rejection, among all the outcomes, to the level.`
}

export function outcomesTables(item: AnalysisItem, spec: ReportSpec): ReportTable[] {
  const { result } = item
  const { outcomes, adjustedTest = '' } = result
  if (!outcomes) return []
  const labeller = labellerFor([result], spec)
  const rows = outcomes.map((outcome) => {
    const own = asResult(result, outcome)
    const test = valuesOf(outcome.tests[adjustedTest])
    const effect = leadingEffect(own, undefined, spec.digits)
    return { ...outcome, test, effect, se: standardError(own), decimals: effectDecimals(own, own, spec.digits) }
  })
  const test = rows.find((row) => row.test)?.test
  const caveats = rows.flatMap(({ verdict }) => caveatsOf(verdict))
  const table: ReportTable = {
    title: titled(`Effect of ${result.param} on each outcome`, item),
    ...layOut(rows, [
      { header: 'Outcome', cell: ({ outcome }) => words(labeller.term(outcome)) },
      { header: rows[0].effect?.name ?? '', cell: ({ effect }) => (effect ? figure(effect.figure) : BLANK) },
      { header: 'Estimate', cell: ({ estimate, decimals }) => fixedCell(estimate, decimals) },
      { header: 'Std. error', cell: ({ se, decimals }) => fixedCell(se, decimals) },
      {
        header: `${formatPercent(result.level)} interval`,
        align: 'center',
        cell: (row) => setCell(row.test?.ci, row.decimals),
      },
      { header: 'p-value', cell: (row) => (row.test ? pCell(row.test, spec) : words('n/a')) },
      { header: 'Holm', cell: (row) => adjustedCell(row.adjusted.holm, holmDraws(row.test?.draws, rows.length), spec) },
      { header: 'Romano-Wolf', cell: (row) => adjustedCell(row.adjusted.romanoWolf, row.test?.draws, spec) },
      { header: 'Rows lost', cell: ({ ownRows, n }) => (ownRows > n ? figure(formatCount(ownRows - n)) : BLANK) },
    ]),
    notes: [
      `All outcomes use the observations where every one is known${rows.every(({ n }) => n === result.n) ? `, ${formatCount(result.n)} in all` : ''}.${rows.some(({ ownRows, n }) => ownRows > n) ? ' Rows lost are the further ones that have this outcome and are not used.' : ''}`,
      `The null hypothesis is that ${describeNull(result)}. Standard errors are cluster-robust (CV1).`,
      ...(test ? [`Intervals and p-values are by ${nameTest(test)}, for each outcome alone.`] : []),
      adjustmentNote(outcomes),
      ...new Set(caveats),
      ...(spec.stars ? [`${STARS_LEGEND}.`] : []),
    ],
    sheet: () =>
      sheetOf(
        rows.map((row) => ({
          ...{
            outcome: row.outcome,
            tested: row.param,
            estimate: row.estimate,
            se: row.se,
            ...setFields(row.test?.ci),
          },
          ...{
            method: adjustedTest,
            p: row.test?.p,
            p_holm: row.adjusted.holm,
            p_romano_wolf: row.adjusted.romanoWolf,
          },
          ...{ marginal_effect: row.marginalEffect?.estimate, n: row.n, rows_lost: row.ownRows - row.n },
        })),
      ),
  }
  return [table]
}
