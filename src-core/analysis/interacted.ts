// The fully interacted model: each group has its own coefficients and its own fixed effects.
import { UserError } from '../contract/errors.ts'
import type { Restrictions } from '../estimators/estimator.ts'
import type { Categories } from '../model/categories.ts'
import type { Problem } from '../model/problem.ts'
import type { Regressor } from '../model/terms.ts'
import { cross } from '../numerics/grouping.ts'
import { range } from '../numerics/vectors.ts'

const MOST_REGRESSORS = 2000
const CONSTANT: Regressor = { name: '1', alias: '1', term: '', parts: [], numbers: [], levels: [] }

function withinGroup(regressor: Regressor, groups: Categories, code: number): Regressor {
  const level = { id: groups.id(code), label: groups.label(code) }
  const name = `${regressor.name}:${groups.name}=${level.id}`
  return {
    ...regressor,
    name,
    alias: name,
    parts: [...(regressor.parts ?? []), { text: groups.name, column: groups.name, level }],
    levels: [...regressor.levels, { codes: groups.codes, level: code }],
  }
}

/**
 * The model with a copy of each regressor for each group, and the restrictions that each later group has the first
 * one's values. With a copy for the first group too, the verdict sees the treated clusters of every group.
 */
export function interacted(
  { sample, asked }: Problem,
  groups: Categories,
  tested: Restrictions,
): { problem: Problem; restrictions: Restrictions } {
  const codes = range(groups.count)
  const involved = [...new Set(tested.flat().map(([index]) => index))]
  // A tested regressor that the pooled fit lost to collinearity would take the place of one that it kept.
  const kept = [...involved, ...range(sample.regressors.length).filter((index) => !asked.includes(index))]
  if (kept.length * groups.count > MOST_REGRESSORS) {
    throw new UserError(
      `The interacted model would have more than ${MOST_REGRESSORS} regressors.`,
      'Enter categories with many levels as fixed effects.',
    )
  }
  const copyOf = (index: number, code: number): number => kept.indexOf(index) * groups.count + code
  const ownConstants = sample.intercept && sample.fixedEffects.length === 0 ? codes.slice(1) : []
  const regressors = [
    ...kept.flatMap((index) => codes.map((code) => withinGroup(sample.regressors[index], groups, code))),
    ...ownConstants.map((code) => withinGroup(CONSTANT, groups, code)),
  ]
  const fixedEffects = sample.fixedEffects.map((effect) => ({
    ...cross(effect, groups),
    name: `${effect.name}:${groups.name}`,
  }))
  const lessFirst = (restriction: Restrictions[number], code: number): Restrictions[number] =>
    restriction.flatMap(([index, multiplier]) => [
      [copyOf(index, code), multiplier] as const,
      [copyOf(index, 0), -multiplier] as const,
    ])
  return {
    problem: { sample: { ...sample, regressors, fixedEffects }, asked: range(involved.length * groups.count) },
    restrictions: codes.slice(1).flatMap((code) => tested.map((restriction) => lessFirst(restriction, code))),
  }
}
