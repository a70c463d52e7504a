// What a role box makes of typed text that is no column's name.
import { UserError } from '../../src-core/contract/errors.ts'
import { checkExpression } from '../../src-core/data/expression.ts'
import { parseExpression } from '../../src-core/data/expression/parse.ts'
import { quoteName, unquoteName } from '../../src-core/data/table.ts'
import { readCall } from '../../src-core/model/syntax.ts'
import type { AnalysisDraft } from '../../src-core/port/project.ts'
import type { RoleChoice } from './roles/choices.ts'
import { addToRole, ROLES, type RoleId } from './roles/roles.ts'

const DEFINITION = /^([\p{L}_][\p{L}\p{N}_.]*)\s*=(?!=)(.+)$/su
/** Between names, these make interactions in a formula. */
const FORMULA_SIGNS = /[(:*#]|^i\./

function computes(text: string, names: readonly string[]): boolean {
  try {
    checkExpression(text, names)
    return parseExpression(text).type === 'call'
  } catch (error) {
    if (error instanceof UserError) return false
    throw error
  }
}

function freeName(wanted: string, names: readonly string[]): string {
  let name = wanted
  for (let suffix = 2; names.includes(name); suffix++) name = `${wanted}_${suffix}`
  return name
}

/** `columns` are the data's names. A box of terms takes an expression as it is; any other gets a column made of it. */
export function typedChoices(columns: readonly string[], draft: AnalysisDraft, id: RoleId, text: string): RoleChoice[] {
  const definitions = draft.define ?? []
  const defined = definitions.map((definition) => unquoteName(definition.split('=')[0].trim()))
  const names = [...columns, ...defined]
  const adding = (entry: string, detail: string) => ({
    text: entry,
    detail,
    changes: () => addToRole(draft, id, [entry]),
  })
  const defining = (wanted: string, expression: string): RoleChoice => {
    const name = quoteName(freeName(wanted, names))
    const definition = `${name} = ${expression.trim()}`
    const changes = () => ({ define: [...definitions, definition], ...addToRole(draft, id, [name]) })
    return { text: definition, detail: 'as a new column', changes }
  }
  if (columns.includes(text)) return []
  if (defined.includes(text)) return [adding(quoteName(text), 'defined for this analysis')]
  const [, name, expression] = DEFINITION.exec(text) ?? []
  if (name && !names.includes(name) && computes(expression, names)) return [defining(name, expression)]
  const { terms } = ROLES[id]
  const asTerm = terms && FORMULA_SIGNS.test(text) ? [adding(text, 'as a formula term')] : []
  if (!computes(text, names)) return asTerm
  if (!terms) return [defining(text.replace(/[^\p{L}\p{N}_]+/gu, '_').replace(/^_|_$/g, ''), text)]
  if (readCall(text) || id === 'splitBy') return [adding(text, 'computed')]
  const computed = adding(`I(${text})`, 'computed')
  // As in R, a*b among the regressors is both columns and their product.
  const isProduct = /^[^-+/^<>=&|]+\*[^-+/^<>=&|]+$/.test(text) && !/(?:^|\*)\s*[\d.]+\s*(?:\*|$)/.test(text)
  return isProduct && (id === 'effect' || id === 'controls') ? [...asTerm, computed] : [computed]
}
