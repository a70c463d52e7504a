import { z } from 'zod'
import { factors, groupName } from './analysis.ts'
import { verdict } from './diagnostics.ts'
import {
  byId,
  coefficientName,
  columnName,
  exposure,
  labels,
  list,
  number,
  ownWords,
  perCoefficient,
  shape,
  term,
  text,
  withheld,
} from './fields.ts'
import { testResult } from './tests.ts'

/** A numeric column, or the share of rows at one level of a column of categories. */
const variable = { name: coefficientName, factors }

const summaryRow = shape({
  ...variable,
  /** Rows with a value. */
  n: number,
  mean: number.optional(),
  sd: number.optional(),
  /** Each is the value of a single row. */
  min: withheld(z.number()),
  max: withheld(z.number()),
  /** The fewest rows behind any of its figures, in any group: for a share, those on its rarer side. */
  fewest: withheld(z.number()),
})

const balanceRow = shape({
  ...variable,
  /** One for each group. A mean is null where the group has no value. */
  means: list(number.nullable()),
  sds: list(number.nullable()),
  counts: list(number),
  /** Of two groups, the second less the first; within strata if there are any. */
  difference: number.optional(),
  /** By `method`, that the groups' means are equal. */
  p: number.optional(),
  method: ownWords.optional(),
  tests: byId(testResult).optional(),
  verdict: verdict.optional(),
  /** Why there is no p-value. */
  unavailable: text.optional(),
})

export const descriptionResultSchema = shape({
  /** Rows that pass the filters, and those of them that have a group, a cluster, a stratum and a weight. */
  rows: number,
  n: number,
  seed: number,
  weights: columnName.optional(),
  strata: list(term),
  clusterings: list(shape({ name: columnName, count: number })),
  summary: perCoefficient(summaryRow),
  by: term.optional(),
  groups: list(shape({ ...groupName, n: number, clusters: number.optional() })).optional(),
  balance: perCoefficient(balanceRow).optional(),
  warnings: list(text),
  labels,
  exposure,
})

export type CoreSummaryRow = z.output<typeof summaryRow>
export type CoreBalanceRow = z.output<typeof balanceRow>
export type CoreDescriptionResult = z.output<typeof descriptionResultSchema>
