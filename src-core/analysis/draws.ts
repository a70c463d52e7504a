import { UserError } from '../contract/errors.ts'
import { textOf } from '../contract/message.ts'
import type { AnalysisSpec } from '../contract/spec.ts'
import type { Table } from '../data/table.ts'
import type { KeptDraws } from '../inference/method.ts'
import { methodById } from '../inference/methods.ts'
import { mainQuestion } from './hypotheses.ts'
import { requestsFor } from './infer.ts'
import { fitModel } from './model.ts'

/** The draws behind a method's p-value, made again from the seed; results do not store them. */
export function bootstrapDraws(table: Table, spec: AnalysisSpec, methodId: string): KeptDraws {
  const method = methodById(methodId)
  const model = fitModel(table, spec)
  const kept: KeptDraws[] = []
  const outcome = method.test({
    ...requestsFor(model, mainQuestion(model, spec), spec)(methodId),
    onDraws: (draws) => kept.push(draws),
  })
  if (kept.length > 0) return kept[0]
  throw new UserError(
    `${method.label} has no draws here.${'unavailable' in outcome ? ` ${textOf(outcome.unavailable)}` : ''}`,
    'Choose a bootstrap or randomization test that gave a p-value.',
  )
}
