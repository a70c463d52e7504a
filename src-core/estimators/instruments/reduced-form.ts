import { message } from '../../contract/message.ts'
import { covarianceOf, departure, ONE_WAY_ONLY } from '../../inference/covariance.ts'
import type { Unavailable } from '../../inference/estimate.ts'
import type { RecordedSamples, ReducedForm } from '../../inference/instruments/capabilities.ts'
import { varianceOf } from '../../inference/least-squares/sandwich.ts'
import { momentCount } from '../../inference/resampling/wald-draw.ts'
import { runDraws } from '../../inference/wild/run-draws.ts'
import { factorInPlace, packedIndex, substituteForward } from '../../numerics/small-matrix.ts'
import { combine, dot, dotAt, zeros } from '../../numerics/vectors.ts'
import { type Equation, reducedFormParts, type Roles, unexplainedOf, valuesOf } from './equation.ts'
import { instrumentProblem, intoRecords, weightGroupsOf } from './records.ts'

/** Why Anderson and Rubin's test does not apply, if it does not. */
export function objectionToReducedForm(equation: Equation, { endogenous }: Roles): Unavailable | undefined {
  const { columns, scales, instruments, controls } = equation
  if (controls.frame.secondCluster) return ONE_WAY_ONLY
  if (columns.length - 1 !== endogenous.length || scales.length !== endogenous.length) {
    return { unavailable: message`It tests all the instrumented coefficients at once, and no others.` }
  }
  return instruments.length < controls.frame.cluster.count
    ? undefined
    : { unavailable: message`It needs more clusters than instruments.` }
}

/** y - Xr as multiples of the columns [u X]. */
function multiplesAt(equation: Equation, nullValues: readonly number[]): Float64Array {
  return Float64Array.of(1, ...departure(equation.scales, valuesOf(equation), nullValues))
}

/** Writes the lower triangle of the instruments' covariance in one draw, whose packed moments start at `at`. */
function combineCovariance(
  records: Float64Array,
  at: number,
  multiples: Float64Array,
  count: number,
  out: Float64Array,
) {
  const width = multiples.length
  for (let i = 0; i < count; i++) {
    for (let j = 0; j <= i; j++) {
      let entry = 0
      for (let a = 0; a < width; a++)
        for (let b = 0; b < width; b++)
          entry += multiples[a] * multiples[b] * records[at + packedIndex(i * width + a, j * width + b)]
      out[i * count + j] = entry
    }
  }
}

/** The restricted residuals are y - Xr itself, so a draw's moments for each column of [u X] serve every null. */
function samplesOf(equation: Equation): RecordedSamples {
  const { controls, instruments, columns } = equation
  const count = instruments.length
  const series = count * columns.length
  const size = momentCount(series)
  return {
    groups: weightGroupsOf(equation).count,
    size,
    record(plan) {
      const records = new Float64Array(plan.total * size)
      const problem = instrumentProblem(equation, controls.extendedBy(instruments), columns, reducedFormParts(equation))
      runDraws(problem, plan, false, intoRecords(records, size, 0, size))
      return records
    },
    statistics(records, nullValues) {
      const multiples = multiplesAt(equation, nullValues)
      const statistics = new Float64Array(records.length / size)
      const coefficients = zeros(count)
      const covariance = zeros(count * count)
      for (let draw = 0, at = 0; at < records.length; draw++, at += size) {
        for (let i = 0; i < count; i++)
          coefficients[i] = dotAt(records, at + i * multiples.length, multiples, 0, multiples.length)
        combineCovariance(records, at + series, multiples, count, covariance)
        const isSingular = factorInPlace(covariance, count) >= 0
        substituteForward(covariance, count, coefficients)
        statistics[draw] = isSingular ? Infinity : dot(coefficients, coefficients) / count
      }
      return statistics
    },
  }
}

export function reducedFormOf(equation: Equation): ReducedForm {
  const { instruments, loadings } = equation
  const sandwich = { scores: instruments, parts: reducedFormParts(equation) }
  const byColumn = unexplainedOf(equation).map((residuals) => varianceOf(sandwich, residuals)[0])
  const { multiplier } = byColumn[0]
  const byInstrument = instruments.map((_, i) => byColumn.map(({ terms }) => terms[i]))
  return {
    instruments: instruments.length,
    at(nullValues) {
      const multiples = multiplesAt(equation, nullValues)
      const terms = byInstrument.map((ofColumns) => combine(ofColumns, multiples))
      return { coefficients: combine(loadings, multiples), covariance: covarianceOf([{ multiplier, terms }]) }
    },
    samples: samplesOf(equation),
  }
}
