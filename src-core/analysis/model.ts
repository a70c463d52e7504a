import { UserError } from '../contract/errors.ts'
import type { Table } from '../data/table.ts'
import { readTreatment } from '../diagnostics/treatment.ts'
import { aggregate } from '../model/aggregate.ts'
import type { Categories } from '../model/categories.ts'
import { compress, type CompressedData } from '../model/compress.ts'
import { isNestedInClusters } from '../model/design.ts'
import { type FixedEffect, type FramedData, holdsDataRows } from '../model/frame.ts'
import { regress, type Regression } from '../model/regression.ts'
import { drawSample, type Sample, type SampleSpec } from '../model/sample.ts'
import { keyOf } from '../model/terms.ts'
import { isNested } from '../numerics/grouping.ts'
import { lazy } from '../numerics/memo.ts'
import { range } from '../numerics/vectors.ts'

export const INTERCEPT = '(Intercept)'

export type ModelRequest = SampleSpec & { readonly param: readonly string[] }

/** A fitted model with the names of its parts: all that does not depend on the null or on the methods. */
export interface FittedModel {
  readonly sample: Sample
  readonly regression: Regression
  /** The regressors to test, as indices of the sample's regressors, and those of them that are identified. */
  readonly asked: number[]
  readonly tested: number[]
  /** Set when the frame is compressed. */
  readonly rows?: { readonly regression: () => Regression; readonly toDataRows: CompressedData['toDataRows'] }
  /** The fixed effect that serves as time, when none was given. */
  readonly inferredTime?: string
}

function findTested(sample: Sample, param: readonly string[]): number[] {
  const { regressors, table } = sample
  const found = param.flatMap((name) => {
    const key = keyOf(name, table)
    const bare = key.replace(/^factor\((.*)\)$/s, '$1')
    const matches = range(regressors.length).filter((j) => {
      const { term, name: own, alias } = regressors[j]
      return term === key || term === `factor(${bare})` || own === name || alias === name
    })
    if (matches.length > 0) return matches
    const names = regressors.map((regressor) => regressor.name)
    throw new UserError(
      `"${name}" is not among the coefficients of the model.`,
      `Add it to the model, or test one of: ${names.slice(0, 20).join(', ') || 'none yet'}${names.length > 20 ? ', ...' : ''}.`,
    )
  })
  if (new Set(found).size === found.length) return found
  throw new UserError('A coefficient is named twice among those to test.', 'Name each one once.')
}

/** The constant is absorbed like a fixed effect, unless it is the thing to test. */
function withTestedIntercept(sample: Sample, param: readonly string[]): Sample {
  const name = param.find((text) => text === INTERCEPT || (text === '_cons' && !sample.table.names.includes(text)))
  if (!name || !sample.intercept) return sample
  const constant = { name: INTERCEPT, alias: name, term: '', numbers: [], levels: [] }
  return { ...sample, intercept: false, regressors: [constant, ...sample.regressors] }
}

/** With no time given, a numeric fixed effect along which the treatment switches on, and stays on, is the time. */
function inferTime(data: FramedData, regressor: Float64Array): Categories | undefined {
  const { frame, fixedEffects } = data
  if (frame.period) return undefined
  const isOrdered = (effect: FixedEffect): effect is FixedEffect & Categories =>
    'ordered' in effect && effect.ordered === true
  const fitting = fixedEffects.filter(isOrdered).filter((period) => {
    const kind = !isNested(period, frame.cluster) && readTreatment({ ...frame, period }, regressor)?.kind
    return kind === 'common-start' || kind === 'staggered'
  })
  return fitting.length === 1 ? fitting[0] : undefined
}

function aggregated(data: FramedData): FramedData {
  if (!data.frame.period) {
    throw new UserError(
      'Aggregating to cluster-by-period means needs a time variable.',
      'Choose one, or analyse the rows without aggregating.',
    )
  }
  const { frame, fixedEffects, shares, apply } = aggregate(data.frame, data.fixedEffects)
  return {
    frame,
    fixedEffects,
    intercept: data.intercept,
    regressors: [...data.regressors.map(apply), ...shares],
    outcome: apply(data.outcome),
  }
}

function notIdentified(sample: Sample, data: FramedData, index: number): UserError {
  const { name } = sample.regressors[index]
  const alone = (fixedEffects: FixedEffect[]): boolean =>
    regress({ ...data, fixedEffects, regressors: [data.regressors[index]] }, 'full').kept.length === 0
  if (alone([])) {
    return new UserError(
      `The effect of "${name}" is not identified: it has the same value in every row of the sample.`,
      'Check how it was made and which rows are filtered out.',
    )
  }
  const absorbing = data.fixedEffects.find((effect) => alone([effect]))
  if (!absorbing) {
    return new UserError(
      `The effect of "${name}" is not identified: it is collinear with the other regressors${data.fixedEffects.length > 0 ? ' and fixed effects' : ''}.`,
      'Remove the controls or fixed effects that repeat it.',
    )
  }
  return new UserError(
    `The effect of "${name}" is not identified: it does not vary within the fixed effect "${absorbing.name}".`,
    `Remove that fixed effect${isNestedInClusters(absorbing, data.frame) ? ', or test a regressor that changes within it' : ''}.`,
  )
}

export function fitModel(table: Table, request: ModelRequest): FittedModel {
  const sample = withTestedIntercept(drawSample(table, request), request.param)
  const asked = findTested(sample, request.param)
  const compressed = compress(sample)
  const time = asked.length === 1 ? inferTime(compressed, compressed.regressors[asked[0]]) : undefined
  const withTime = (data: FramedData): FramedData => {
    const effect = data.fixedEffects.find(({ name }) => name === time?.name)
    return time && effect ? { ...data, frame: { ...data.frame, period: { ...time, codes: effect.codes } } } : data
  }
  const micro = withTime(compressed)
  const data = request.aggregate ? aggregated(micro) : micro
  // The tested regressors enter last, so that they are the ones lost if the rest explain them.
  const order = [...range(data.regressors.length).filter((j) => !asked.includes(j)), ...asked]
  const regression = regress(data, request.feDof, order)
  const tested = asked.filter((j) => regression.kept.includes(j))
  const { observations } = data.frame
  if (observations <= regression.model.span.rank) {
    throw new UserError(
      `The model has as many coefficients and fixed effects as rows (${observations}), so it fits exactly and nothing can be tested.`,
      'Use fewer controls or fixed effects, or more rows.',
    )
  }
  if (asked.length > 0 && tested.length === 0) throw notIdentified(sample, data, asked[0])
  const onRows = lazy(() => regress(withTime(compress(sample, true)), request.feDof, regression.kept))
  return {
    sample,
    regression,
    asked,
    tested,
    rows: holdsDataRows(data.frame) ? undefined : { regression: onRows, toDataRows: compressed.toDataRows },
    inferredTime: time?.name,
  }
}
