import { UserError } from '../../src-core/contract/errors.ts'
import { insideBrackets, splitAt } from '../../src-core/model/syntax.ts'

/** The conditions that a filter joins with &. One that cannot be taken apart safely stays whole. */
export function conditionsOf(where: string | undefined): string[] {
  if (!where?.trim()) return []
  try {
    if (where.includes('\\') || splitAt(where, '|').length > 1) return [where]
    return splitAt(where, '&')
      .filter(Boolean)
      .map((condition) => insideBrackets(condition) ?? condition)
  } catch (error) {
    if (error instanceof UserError) return [where]
    throw error
  }
}

export function filterOf(conditions: readonly string[]): string | undefined {
  if (conditions.length < 2) return conditions.at(0)
  return conditions.map((condition) => (condition.includes('|') ? `(${condition})` : condition)).join(' & ')
}
