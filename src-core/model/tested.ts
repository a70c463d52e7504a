import { UserError } from '../contract/errors.ts'
import { coefficient, column, level, type Message, message, ownWords } from '../contract/message.ts'
import { type Table, unquoteName } from '../data/table.ts'
import { range } from '../numerics/vectors.ts'
import { namesLevel } from './coding.ts'
import type { Sample } from './sample.ts'
import type { Factor } from './spellings.ts'
import { splitAt } from './syntax.ts'
import { factorsOf, keyOf, type Regressor, type RegressorPart } from './terms.ts'

const MOST_LISTED = 20

function columnKey(source: string, table: Table): string {
  const name = unquoteName(source)
  return table.names.includes(name) ? name : keyOf(source.replace(/^I(?=\()/, ''), table)
}

/** Rewrites single levels, as `year=2005` and fixest's `year::2005`, and reads the rest as terms are read. */
function wantedTerms(name: string, table: Table): Factor[][] {
  const text = name.replace(/^_b\[(.*)\]$/s, '$1')
  const pieces = splitAt(text.replaceAll('::', '='), ':').map((piece) => splitAt(piece, '='))
  if (pieces.some((sides) => sides.length === 2)) {
    return [pieces.map(([source, only]) => ({ text: source, source, only }))]
  }
  const terms = factorsOf(text, table)
  // A product stands for the interaction, without the main effects that come with it.
  if (splitAt(text, '*').length > 1) return terms.slice(-1)
  if (terms.length === 1 || !text.includes('##')) return terms
  const written = terms.map((factors) => factors.map((factor) => factor.text).join(':'))
  throw new UserError(
    `"${name}" stands for main effects as well as an interaction.`,
    `Test ${text.replaceAll('##', '#')} for the interaction alone, or ${written.join(', ')} for all of them jointly.`,
  )
}

function fits({ categorical, stata, only }: Factor, { level }: RegressorPart): boolean {
  if (only !== undefined) return level !== undefined && namesLevel(only, level)
  return categorical === undefined || stata === 'implied' || categorical === (level !== undefined)
}

/** The regressors made of just these factors. None, if the model measures them from another reference. */
function madeOf(factors: Factor[], { regressors, table }: Pick<Sample, 'regressors' | 'table'>): number[] {
  const isOf = (factor: Factor, part: RegressorPart): boolean =>
    columnKey(factor.source, table) === columnKey(part.column, table) && fits(factor, part)
  const found = range(regressors.length).filter((j) => {
    const { parts = [] } = regressors[j]
    return (
      parts.length === factors.length &&
      factors.every((factor) => parts.some((part) => isOf(factor, part))) &&
      parts.every((part) => factors.some((factor) => isOf(factor, part)))
    )
  })
  const parts = found.flatMap((j) => regressors[j].parts ?? [])
  const hasDummyAtReference = (factor: Factor): boolean =>
    [...(factor.omitted ?? []), factor.base ?? []]
      .flat()
      .some((reference) => parts.some((part) => isOf({ ...factor, only: reference }, part)))
  return factors.some(hasDummyAtReference) ? [] : found
}

function findNamed(sample: Pick<Sample, 'regressors' | 'table'>, name: string): number[] {
  const { regressors, table } = sample
  const matching = (holds: (regressor: Regressor) => boolean) =>
    range(regressors.length).filter((j) => holds(regressors[j]))
  // A level's name may hold an apostrophe or a bracket, which no term could.
  const printed = matching(
    (regressor) => regressor.levels.length > 0 && [regressor.name, regressor.alias].includes(name),
  )
  if (printed.length > 0) return printed
  const key = keyOf(name, table)
  const asFactor = `factor(${key.replace(/^factor\((.*)\)$/s, '$1')})`
  const exact = matching(({ term, name: own, alias }) => [key, asFactor].includes(term) || [own, alias].includes(name))
  if (exact.length > 0) return exact
  const spelled = wantedTerms(name, table).map((factors) => madeOf(factors, sample))
  if (spelled.every((found) => found.length > 0)) return spelled.flat()
  const names = regressors.map((regressor) => regressor.name)
  throw new UserError(
    `"${name}" is not among the coefficients of the model.`,
    `Add it to the model, or test one of: ${names.slice(0, MOST_LISTED).join(', ') || 'none yet'}${names.length > MOST_LISTED ? ', ...' : ''}.`,
  )
}

/** The indices of the regressors that the names stand for, in Wildly's, R's, Stata's or fixest's spelling. */
export function findTested(sample: Pick<Sample, 'regressors' | 'table'>, param: readonly string[]): number[] {
  const found = param.flatMap((name) => findNamed(sample, name))
  if (new Set(found).size === found.length) return found
  throw new UserError('A coefficient is named twice among those to test.', 'Name each one once.')
}

/** A regressor's name, with its columns and levels as references. */
export function coefficientName({ name, parts }: Pick<Regressor, 'name' | 'parts'>): Message {
  if (!parts?.length) return ownWords(name)
  return coefficient(
    parts.map((part) => ({ name: part.level ? part.column : unquoteName(part.text), level: part.level?.id })),
  )
}

/**
 * Warns of `x` tested beside `factor(year):x`. It is identified only because the interaction lost a level, and so it is
 * the slope at that level. A user who names the base, or tests the interaction too, knows that.
 */
export function baseLevelWarnings({ regressors }: Pick<Sample, 'regressors'>, asked: readonly number[]): Message[] {
  const isSame = (a: RegressorPart, b: RegressorPart): boolean => a.column === b.column && a.level?.id === b.level?.id
  const controls = regressors.filter((_, j) => !asked.includes(j))
  const found = new Map<string, Message>()
  for (const regressor of asked) {
    const { term, parts: own = [] } = regressors[regressor]
    for (const { parts = [] } of controls) {
      if (own.length === 0 || parts.length !== own.length + 1) continue
      const [extra, ...more] = parts.filter((part) => !own.some((other) => isSame(part, other)))
      if (!extra?.defaultBase || more.length > 0) continue
      const key = JSON.stringify([term, extra.column])
      if (found.has(key)) continue
      const name = coefficientName(regressors[regressor])
      const factor = column(extra.column)
      found.set(
        key,
        message`"${name}" is also interacted with "${factor}", so its estimate is the effect where ${factor} is ${level(extra.column, extra.defaultBase.label)} alone, not an overall effect. For one common effect, remove the interaction. To choose the level, write factor(${factor}, ref = value).`,
      )
    }
  }
  return [...found.values()]
}
