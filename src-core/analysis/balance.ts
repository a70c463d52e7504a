import { UserError } from '../contract/errors.ts'
import { literal, message } from '../contract/message.ts'
import type { CoreBalanceRow } from '../contract/results/description.ts'
import { withColumn } from '../data/derive.ts'
import { quoteName } from '../data/table.ts'
import { RECOMMENDED, USUAL } from '../inference/methods.ts'
import { asModel, type DescriptionSpec } from '../spec/description.ts'
import { analysisSpecSchema } from '../spec/specs.ts'
import type { Described, Variable } from './described.ts'
import { fitSpec } from './fit.ts'
import { keeping } from './groups.ts'
import { mainQuestion } from './hypotheses.ts'
import { infer } from './infer.ts'
import { withoutClusters } from './subgroups.ts'

/** These are about identifying an effect over time, and a balance table only compares groups. */
const BESIDE_THE_POINT = ['missing-effects', 'negative-weights', 'no-time']

/** The regression of the variable on the groups' dummies and the strata, tested as any analysis would be. */
function regressionOn(variable: Variable, { table, rows, by }: Described, spec: DescriptionSpec) {
  const outcome = `${variable.name} (described)`
  const withOutcome = withColumn(table, outcome, () => ({ name: outcome, kind: 'number', values: variable.numbers[0] }))
  const withGroups = by ? withColumn(withOutcome, by.name, () => by) : withOutcome
  const groups = `factor(${quoteName(by?.name ?? '')})`
  const { method, draws, seed } = spec
  const analysis = analysisSpecSchema.parse({
    ...asModel(spec),
    outcome: quoteName(outcome),
    regressors: [groups],
    param: [groups],
    define: [],
    where: undefined,
    methods: [method, USUAL],
    draws,
    seed,
    accept: BESIDE_THE_POINT,
  })
  const fitted = fitSpec(keeping(withGroups, rows), analysis)
  const inference = infer(fitted, mainQuestion(fitted, analysis), analysis, { perCluster: false, onProgress() {} })
  const { accepted: _accepted, ...verdict } = inference.verdict
  return {
    ...withoutClusters(inference),
    verdict,
    comparesAll: fitted.model.tested.length === fitted.problem.asked.length,
  }
}

/** The row with the p-value that the groups' means are equal, or with the reason why it has none. */
export function testBalance(
  row: CoreBalanceRow,
  variable: Variable,
  described: Described,
  spec: DescriptionSpec,
): CoreBalanceRow {
  if (!spec.cluster) return row
  const { difference: _raw, ...withoutDifference } = row
  const untested = spec.strata.length > 0 ? withoutDifference : row
  if (row.counts.includes(0)) return { ...untested, unavailable: message`It has no value in one of the groups.` }
  if (row.sds.every((sd) => !sd)) return { ...untested, unavailable: message`It does not vary within the groups.` }
  try {
    const { estimate, tests, verdict, comparesAll } = regressionOn(variable, described, spec)
    if (!comparesAll) return { ...untested, unavailable: message`The strata leave some groups with no comparison.` }
    const method = spec.method === RECOMMENDED ? verdict.method : spec.method
    const test = tests[method]
    return {
      ...row,
      ...(estimate !== undefined && { difference: estimate }),
      ...('unavailable' in test ? { unavailable: test.unavailable } : { p: test.p }),
      method,
      tests,
      verdict,
    }
  } catch (error) {
    if (!(error instanceof UserError)) throw error
    return { ...untested, unavailable: literal(error.problem) }
  }
}
