import { UserError } from '../contract/errors.ts'
import type { Scale, Units } from '../contract/results/analysis.ts'
import { wordsOf } from '../data/column-names.ts'
import { parseExpression } from '../data/expression/parse.ts'
import { unquoteName } from '../data/table.ts'
import type { Problem } from '../model/problem.ts'
import type { Sample } from '../model/sample.ts'
import type { Regressor } from '../model/terms.ts'
import type { AnalysisSpec } from '../spec/specs.ts'

const LOG_WORDS = ['log', 'ln', 'logged', 'logarithm']
/** lnwage, logwage, l_homicide and lwage, but not login or labour. */
const LOG_PREFIX = /^(?:ln|log(?!i[cnst]|[go])|l_|l(?:wage|inc|gdp|pop|price|earn|emp|sales))/i

function isLogarithm(expression: string): boolean {
  try {
    const tree = parseExpression(expression.replace(/^\s*I(?=\()/, ''))
    return tree.type === 'call' && tree.args.length === 1 && ['log', 'ln'].includes(tree.name)
  } catch (error) {
    if (error instanceof UserError) return false
    throw error
  }
}

function definitionOf(name: string, definitions: readonly string[]): string | undefined {
  const found = definitions.findLast((text) => unquoteName(text.slice(0, text.indexOf('=')).trim()) === name)
  return found?.slice(found.indexOf('=') + 1)
}

function isZeroOrOne(values: Float64Array, rows: Int32Array): boolean {
  for (let i = 0; i < rows.length; i++) if (values[rows[i]] * (values[rows[i]] - 1) !== 0) return false
  return true
}

function scaleOf({ numbers, parts = [] }: Regressor, { table, rows }: Sample, { define }: AnalysisSpec): Scale {
  const [values] = numbers
  const [{ column }] = parts
  if (isZeroOrOne(values, rows)) return 'zero-one'
  const expression = table.names.includes(column) ? definitionOf(column, define) : column
  if (expression !== undefined) return isLogarithm(expression) ? 'log' : 'amount'
  const words = [column, table.column(column).label ?? ''].flatMap(wordsOf)
  const soundsLogged = LOG_PREFIX.test(column) || words.some((word) => LOG_WORDS.includes(word))
  return soundsLogged && rows.some((row) => !Number.isInteger(values[row])) ? 'named-log' : 'amount'
}

/** The tested regressor, if it can change by itself: no interaction or power of it is in the model. */
function loneRegressor({ sample, asked }: Problem, spec: AnalysisSpec): Regressor | undefined {
  if (asked.length !== 1 || spec.testing === 'combination') return undefined
  const tested = sample.regressors[asked[0]]
  if (tested.parts?.length !== 1 || tested.levels.length > 0) return undefined
  const [{ column }] = tested.parts
  const involves = (other: string) =>
    other === column || (!sample.table.names.includes(other) && other.includes(column))
  const isShared = sample.regressors.some(
    (regressor) => regressor !== tested && regressor.parts?.some((part) => involves(part.column)),
  )
  return isShared ? undefined : tested
}

/** Whole numbers that start at zero and go beyond one, and are no codes with labels. */
function isCount({ outcome, rows, table }: Sample): boolean {
  const [values] = outcome.numbers
  const source = table.names.includes(outcome.name) ? table.column(outcome.name) : undefined
  if (source && (source.kind !== 'number' || source.valueLabels)) return false
  const isWhole = rows.every((row) => Number.isInteger(values[row]) && values[row] >= 0)
  return isWhole && rows.some((row) => values[row] === 0) && rows.some((row) => values[row] > 1)
}

/** How the outcome and the tested regressor are measured, which decides how the estimate is put into words. */
export function unitsOf(problem: Problem, spec: AnalysisSpec): Units {
  const { sample } = problem
  const regressor = loneRegressor(problem, spec)
  return {
    outcome: scaleOf(sample.outcome, sample, spec),
    ...(regressor && { regressor: scaleOf(regressor, sample, spec) }),
    ...(isCount(sample) && { counts: true }),
  }
}
