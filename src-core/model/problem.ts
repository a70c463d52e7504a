import type { Table } from '../data/table.ts'
import { drawSample, type Sample, type SampleSpec } from './sample.ts'
import { findTested } from './tested.ts'

export const INTERCEPT = '(Intercept)'

/** A sample, and which of its regressors are to be tested. */
export interface Problem {
  readonly sample: Sample
  readonly asked: number[]
}

/** The constant is absorbed like a fixed effect, unless it is the thing to test. */
function withTestedIntercept(sample: Sample, param: readonly string[]): Sample {
  const name = param.find((text) => text === INTERCEPT || (text === '_cons' && !sample.table.names.includes(text)))
  if (!name || !sample.intercept) return sample
  const constant = { name: INTERCEPT, alias: name, term: '', parts: [], numbers: [], levels: [] }
  return { ...sample, intercept: false, regressors: [constant, ...sample.regressors] }
}

export function problemOf(table: Table, spec: SampleSpec & { readonly param: readonly string[] }): Problem {
  const sample = withTestedIntercept(drawSample(table, spec), spec.param)
  return { sample, asked: findTested(sample, spec.param) }
}
