// Version 1.0 saved a tested name as one string. Its parts are recovered here, once, so that reports need not read names.
import type { CoreAnalysisResult, CoreInference } from '../../../src-core/contract/results/analysis.ts'

function factorsIn(name: string): CoreInference['factors'] {
  return name.split(':').map((factor) => {
    const [, column, level] = /^([^=()]+)=(.*)$/s.exec(factor) ?? []
    return column ? { name: column, level } : { name: factor }
  })
}

export function withNameParts(result: CoreAnalysisResult): CoreAnalysisResult {
  const { param, estimate, coefficients, each, micro } = result
  if (typeof param !== 'string') return result
  const isTested = (name: unknown) => typeof name === 'string' && `, ${param}, `.includes(`, ${name}, `)
  const withFactors = (single: CoreInference) =>
    typeof single.param === 'string' ? { ...single, factors: factorsIn(single.param) } : single
  return {
    ...result,
    ...(estimate === undefined && { members: coefficients.map(({ name }) => name).filter(isTested) }),
    ...(each && { each: each.map(withFactors) }),
    ...(micro && { micro: withNameParts(micro) }),
  }
}
