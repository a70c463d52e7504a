import type { ExperimentInfo, ExperimentPanel, ExperimentPoint } from '../../contract/result.ts'
import type { LabInput } from '../../contract/spec.ts'
import { shareError } from '../../numerics/distributions.ts'
import { range } from '../../numerics/vectors.ts'
import type { RunRecord } from '../record.ts'

/** Points read from one run of the Lab. Parts whose designs are equal share the run. */
export interface Part {
  readonly design: LabInput
  readonly method: string
  /** Whole p-values are needed, not only whether they pass alpha. */
  readonly exactP?: boolean
  read(record: RunRecord): ExperimentPoint[]
}

export interface Panel extends Omit<ExperimentPanel, 'series'> {
  readonly series: { readonly label: string; readonly parts: Part[] }[]
}

export interface Experiment extends ExperimentInfo {
  panels(): Panel[]
}

export const SHORT_NAMES: Record<string, string> = {
  cv1: 't(G - 1)',
  'cv1-gstar': 't(G* - 1)',
  wcr: 'WCR',
  wcu: 'WCU',
  wr: 'WR',
  wu: 'WU',
  pairs: 'Pairs',
  hc1: 'Robust t',
  residual: 'Uncorrected bootstrap',
  'ferman-pinto': 'Ferman-Pinto',
}

/** The rejection rate of one method, as one point. */
export function rateAt(x: number, design: LabInput, method: string, printed?: number, ties: 'in' | 'out' = 'in'): Part {
  return {
    design,
    method,
    read(record) {
      const result = record.rates()[method]
      if ('unavailable' in result) return []
      const y = ties === 'out' ? (result.rateLower ?? result.rate) : result.rate
      return [
        { x, y, se: shareError(y, record.reps - (result.skipped ?? 0)), ...(printed !== undefined && { printed }) },
      ]
    },
  }
}

export function rejectionPanel(title: string, xLabel: string, series: Panel['series'], nominal = 0.05): Panel {
  return { title, xLabel, yLabel: 'Rejection rate', style: 'lines', nominal, series }
}

export function powerPanel(title: string, xLabel: string, series: Panel['series']): Panel {
  return { title, xLabel, yLabel: 'Power', style: 'lines', series }
}

/** The whole numbers from `first` to `last`. */
export function through(first: number, last: number): number[] {
  return range(last - first + 1).map((i) => first + i)
}

/** Every count near the two ends, where rates change fast, and a few between. */
export function treatedGrid(clusters: number): number[] {
  const step = Math.ceil(clusters / 10)
  return through(1, clusters - 1).filter((count) => Math.min(count, clusters - count) <= 8 || count % step === 0)
}
