import type { ColumnKind } from '../../src-core/data/table.ts'

export const KIND_NAMES: Readonly<Record<ColumnKind, string>> = { number: 'Number', text: 'Text', date: 'Date' }

export const DECIMAL_OPTIONS = [
  ['point', 'Point: 1,234.5'],
  ['comma', 'Comma: 1.234,5'],
] as const

export const DATE_ORDER_OPTIONS = [
  ['dmy', 'Day first: 31/12/2020'],
  ['mdy', 'Month first: 12/31/2020'],
  ['ymd', 'Year first: 2020/12/31'],
] as const
