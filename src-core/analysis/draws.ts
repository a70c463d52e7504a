import { UserError } from '../contract/errors.ts'
import { textOf } from '../contract/message.ts'
import type { AnalysisSpec } from '../spec/specs.ts'
import type { Table } from '../data/table.ts'
import { type KeptDraws, runTest } from '../inference/method.ts'
import { methodById } from '../inference/methods.ts'
import { fitSpec } from './fit.ts'
import { mainQuestion } from './hypotheses.ts'
import { requestFor } from './infer.ts'

/** The draws behind a method's p-value, made again from the seed; results do not store them. */
export function bootstrapDraws(table: Table, spec: AnalysisSpec, methodId: string): KeptDraws {
  const method = methodById(methodId)
  const fitted = fitSpec(table, spec)
  const question = mainQuestion(fitted, spec)
  const { estimate } = fitted.model.examine(question.restrictions)
  const kept: KeptDraws[] = []
  const answer = runTest(method, {
    ...requestFor(methodId, estimate, question, spec),
    onDraws: (draws) => kept.push(draws),
  })
  if (kept.length > 0) return kept[0]
  throw new UserError(
    `${method.label} has no draws here.${'unavailable' in answer ? ` ${textOf(answer.unavailable)}` : ''}`,
    'Choose a bootstrap or randomization test that gave a p-value.',
  )
}
