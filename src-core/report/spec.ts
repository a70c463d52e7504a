import { z } from 'zod'
import { label } from '../contract/results/fields.ts'

export const TABLE_KINDS = [
  'summary',
  'balance',
  'models',
  'outcomes',
  'subgroups',
  'first-stage',
  'effects',
  'estimators',
  'tests',
  'each',
  'decomposition',
  'aggregate',
  'coefficients',
  'clusters',
  'rejection',
] as const
export type TableKind = (typeof TABLE_KINDS)[number]

const ON_REQUEST: readonly TableKind[] = ['decomposition', 'coefficients', 'clusters']

export function usualTablesBut(...leftOut: TableKind[]): TableKind[] {
  return TABLE_KINDS.filter((kind) => !ON_REQUEST.includes(kind) && !leftOut.includes(kind))
}

export const TABLE_NAMES: Readonly<Record<TableKind, string>> = {
  summary: 'Summary statistics',
  balance: 'Balance',
  models: 'Models side by side',
  outcomes: 'Several outcomes',
  subgroups: 'Subgroups',
  'first-stage': 'First stage',
  effects: 'Event study or cohorts',
  estimators: 'Beside two-way fixed effects',
  decomposition: 'What a two-way estimate compares',
  tests: 'All tests',
  each: 'Coefficients tested one by one',
  aggregate: 'Rows beside cell means',
  coefficients: 'All coefficients',
  clusters: 'Cluster diagnostics',
  rejection: 'Rejection rates and power',
}

/** How results are laid out for export. It never changes a number. */
export const reportSpecSchema = z.strictObject({
  title: z.string().default(''),
  /** Kinds that no item can fill are left out. */
  tables: z.array(z.enum(TABLE_KINDS)).default(() => usualTablesBut()),
  /** The rows of the models table. Absent: the tested coefficients, and those of a few controls. */
  coefficients: z.array(z.string()).optional(),
  /** The methods whose p-values the models table shows: ids, or `recommended`. */
  methods: z.array(z.string()).default(['recommended']),
  /** The user's labels, which take the place of the data file's. */
  labels: z.array(label).default([]),
  /** Print names as the data have them, with no labels. */
  rawNames: z.boolean().default(false),
  standardErrors: z.boolean().default(true),
  intervals: z.boolean().default(true),
  notes: z.boolean().default(true),
  /** Decimals. Absent: three, or as many as suit the standard error. */
  digits: z.int().min(0).max(10).optional(),
  stars: z.boolean().default(false),
  /** Plots in the full report. */
  plots: z.boolean().default(true),
  /** Every plot of every analysis, and not only those that tell something of it. */
  allPlots: z.boolean().default(false),
  /** Hide cluster names, and leave out the clusters with fewer than `minClusterSize` rows. */
  confidential: z.boolean().default(false),
  minClusterSize: z.int().min(1).default(10),
  /** Write CSV with semicolons and decimal commas, as Excel expects in much of Europe and South America. */
  decimalComma: z.boolean().default(false),
})

export type ReportSpec = z.output<typeof reportSpecSchema>
export type ReportInput = z.input<typeof reportSpecSchema>

export const EXPORT_FORMATS = {
  latex: { name: 'LaTeX', extension: 'tex' },
  csv: { name: 'CSV', extension: 'csv' },
  docx: { name: 'Word', extension: 'docx' },
  html: { name: 'HTML', extension: 'html' },
  text: { name: 'Text', extension: 'txt' },
} as const

export type ExportFormat = keyof typeof EXPORT_FORMATS
