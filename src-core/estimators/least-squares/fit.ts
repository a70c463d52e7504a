import { UserError } from '../../contract/errors.ts'
import type { ModelSpec } from '../../contract/spec.ts'
import { readTreatment } from '../../diagnostics/treatment.ts'
import { aggregate } from '../../linear/aggregate.ts'
import { compress, type CompressedData } from '../../linear/compress.ts'
import { type FixedEffect, type FramedData, holdsDataRows } from '../../linear/frame.ts'
import { regress, type Regression } from '../../linear/regression.ts'
import type { Categories } from '../../model/categories.ts'
import type { Problem } from '../../model/problem.ts'
import { isNestedInClusters, type Sample } from '../../model/sample.ts'
import { isNested } from '../../numerics/grouping.ts'
import { lazy, perObject } from '../../numerics/memo.ts'
import { range } from '../../numerics/vectors.ts'

/** A regression with the names of its parts: all that does not depend on the null or on the methods. */
export interface FittedModel {
  readonly sample: Sample
  readonly regression: Regression
  readonly feDof: ModelSpec['feDof']
  /** Those of the regressors to test that are identified. */
  readonly tested: number[]
  /** Set when the frame is compressed. */
  readonly rows?: { readonly regression: () => Regression; readonly toDataRows: CompressedData['toDataRows'] }
  /** The fixed effect that serves as time, when none was given. */
  readonly inferredTime?: string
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

/** The tested regressors enter last, so that they are the ones lost if the rest explain them. */
function regressWithTestedLast(data: FramedData, feDof: ModelSpec['feDof'], asked: number[]): Regression {
  return regress(data, feDof, [...range(data.regressors.length).filter((j) => !asked.includes(j)), ...asked])
}

/** The problem's rows on a frame, with their time variable. The review of the study and the fit share it. */
export const framedOf = perObject(({ sample, asked }: Problem) => {
  const compressed = compress(sample)
  const inferred = asked.length === 1 ? inferTime(compressed, compressed.regressors[asked[0]]) : undefined
  const asTime = ({ fixedEffects }: Pick<Sample, 'fixedEffects'>): Categories | undefined => {
    const effect = fixedEffects.find(({ name }) => name === inferred?.name)
    return inferred && effect && { ...inferred, codes: effect.codes }
  }
  const withTime = (data: FramedData): FramedData =>
    inferred ? { ...data, frame: { ...data.frame, period: asTime(data) } } : data
  const data = withTime(compressed)
  const regressionBy = (feDof: ModelSpec['feDof']) => lazy(() => regressWithTestedLast(data, feDof, asked))
  return {
    data,
    regressions: { nested: regressionBy('nested'), full: regressionBy('full') },
    toDataRows: compressed.toDataRows,
    uncompressed: () => withTime(compress(sample, true)),
    inferredTime: inferred?.name,
    /** On the sample's rows: given, or inferred. */
    time: sample.period ?? asTime(sample),
  }
})

export function fitLeastSquares(problem: Problem, spec: Pick<ModelSpec, 'aggregate' | 'feDof'>): FittedModel {
  const { sample, asked } = problem
  const { feDof } = spec
  const framed = framedOf(problem)
  const regression = spec.aggregate
    ? regressWithTestedLast(aggregated(framed.data), feDof, asked)
    : framed.regressions[feDof]()
  const { data } = regression
  const tested = asked.filter((j) => regression.kept.includes(j))
  const { observations } = data.frame
  if (observations <= regression.model.span.rank) {
    throw new UserError(
      `The model has as many coefficients and fixed effects as rows (${observations}), so it fits exactly and nothing can be tested.`,
      'Use fewer controls or fixed effects, or more rows.',
    )
  }
  if (asked.length > 0 && tested.length === 0) throw notIdentified(sample, data, asked[0])
  const onRows = lazy(() => regress(framed.uncompressed(), feDof, regression.kept))
  return {
    sample,
    regression,
    feDof,
    tested,
    rows: holdsDataRows(data.frame) ? undefined : { regression: onRows, toDataRows: framed.toDataRows },
    inferredTime: framed.inferredTime,
  }
}
