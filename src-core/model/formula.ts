import { UserError } from '../contract/errors.ts'
import { checkTermCount, insideBrackets, splitAt, splitOutside } from './syntax.ts'

export interface Formula {
  readonly outcome: string
  readonly regressors: string[]
  readonly intercept: boolean
  readonly fixedEffects: string[]
}

const EXAMPLE = 'Write it like y ~ x + log(z) | state + year.'
const NUMBER = /^[\d.]+(?:e[+-]?\d+)?$/i
/** `state[year]` or `state[[year]]`. */
const SLOPES = /^((?:[^[`]|`[^`]*`)+)\[(\[?)((?:[^[\]`]|`[^`]*`)+)\]\]?$/s

/** The items of a comma-separated option. */
export function splitList(text: string): string[] {
  return splitAt(text, ',').filter(Boolean)
}

/** The factors of an interaction `a:b`. Fixed effects may also be written `a^b`. */
export function splitInteraction(term: string, separators = ':'): string[] {
  return splitAt(term, separators)
}

/** The same for every spelling of a term: spaces, backticks and the order of an interaction do not count. */
export function termKey(term: string): string {
  const bare = (part: string): string =>
    part.replace(/`((?:[^`]|``)*)`|("[^"]*"|'[^']*')|\s+/g, (_, name?: string, text?: string) => name ?? text ?? '')
  return splitInteraction(term).map(bare).sort().join(':')
}

function distinct(terms: string[]): string[] {
  checkTermCount(terms.length)
  return [...new Map(terms.map((term) => [termKey(term), term])).values()]
}

function interact(left: string[], right: string[]): string[] {
  checkTermCount(left.length * right.length)
  const join = (a: string, b: string): string => [...new Set([a, b].flatMap((term) => splitAt(term, ':')))].join(':')
  return distinct(left.flatMap((a) => right.map((b) => join(a, b))))
}

/** R's `(a + b + c)^2`: the terms, and their interactions up to that order. Undefined for a power of anything else. */
function expandPower(text: string): string[] | undefined {
  const [base, order = '', ...more] = splitAt(text, '^')
  const inner = insideBrackets(base)
  if (inner === undefined || more.length > 0 || !/^[1-9]\d*$/.test(order)) return undefined
  const summands = splitAt(inner, '+*')
  if (summands.length < 2 || splitAt(inner, '-/').length > 1 || summands.some((item) => NUMBER.test(item))) {
    return undefined
  }
  const { terms } = expandSum(inner)
  const crossed = new Map(terms.map((term) => [termKey(term), term]))
  for (let reached = 1; reached < Math.min(Number(order), terms.length); reached++) {
    for (const term of [...crossed.values()].flatMap((lower) => interact([lower], terms))) {
      if (!crossed.has(termKey(term))) crossed.set(termKey(term), term)
      checkTermCount(crossed.size)
    }
  }
  return [...crossed.values()]
}

/** The refusal of an operator that is arithmetic in an expression. Where formulas give it a meaning too, it offers both. */
function bareArithmetic(text: string): UserError {
  const [left, right, ...more] = splitOutside(text, '^/<>=&')
  const joinsTerms = more.length === 0 && ![left, right].some((side) => NUMBER.test(side.text))
  const inFormulas: Record<string, string> = {
    '/': ` For R's nesting, write ${left.text} + ${left.text}:${right.text}.`,
    '^': ` For a fixed effect of each combination, put ${text} after |.`,
  }
  return new UserError(
    `"${text}" is arithmetic, which a formula does not take bare.`,
    `To compute it, write it as I(${text}).${(joinsTerms && inFormulas[right.before]) || ''}`,
  )
}

function expandGroup(text: string): string[] {
  if (!text) throw new UserError(`The model has an operator with no term beside it.`, EXAMPLE)
  if (splitAt(text, '^/<>=&').length > 1) {
    const crossed = expandPower(text)
    if (crossed) return crossed
    throw bareArithmetic(text)
  }
  const inner = insideBrackets(text)
  if (inner === undefined) return [text]
  if (/^\s*[01]\s*[+|]/.test(inner) && splitAt(inner, '|').length > 1) {
    throw new UserError(
      `"${text}" is a random effect, which Wildly does not fit.`,
      'Leave it out and cluster by that column. For fixed effects in its place, name the column after a bare |.',
    )
  }
  return expandSum(inner).terms
}

/** Expands `a*b` and `(a + b):c` as R does. */
function expandProduct(text: string): string[] {
  const factors = splitAt(text, '*')
  if (factors.length > 1 && factors.some((factor) => NUMBER.test(factor))) {
    const computed = text.replaceAll('**', '^')
    if (computed !== text) return expandProduct(computed)
    throw new UserError(`"${text}" is arithmetic, which a formula does not take bare.`, `Write it as I(${text}).`)
  }
  return factors
    .map((factor) => splitInteraction(factor).map(expandGroup).reduce(interact))
    .reduce((left, right) => [...left, ...right, ...interact(left, right)])
}

function expandSum(text: string): { terms: string[]; intercept: boolean } {
  let terms: string[] = []
  let intercept = true
  splitOutside(text, '+-').forEach((piece, i, pieces) => {
    if (i === 0 && !piece.text && pieces[1]?.before === '-') return
    if (piece.text === '0' || piece.text === '1') intercept = (piece.text === '1') !== (piece.before === '-')
    else if (piece.before !== '-') terms.push(...expandProduct(piece.text))
    else {
      const removed = expandProduct(piece.text).map(termKey)
      if (!terms.some((term) => removed.includes(termKey(term)))) {
        throw new UserError(
          `The model takes away "${piece.text}", which is not among its terms.`,
          'Write a difference as I(a - b), and a name that holds a hyphen in backticks.',
        )
      }
      terms = terms.filter((term) => !removed.includes(termKey(term)))
    }
  })
  return { terms: distinct(terms), intercept }
}

/**
 * The terms that one entry of a spec stands for, so that `a*b` there means what the printed formula says.
 * What no formula takes, such as `age^2` or `x/100`, stays whole and is computed.
 */
export function expandEntry(text: string): string[] {
  const operands = splitAt(text, '+*')
  const isArithmetic = new Set(operands).size < operands.length || operands.some((operand) => NUMBER.test(operand))
  if (isArithmetic || splitAt(text, '-|').length > 1 || (operands.length === 1 && !text.includes('('))) return [text]
  try {
    return expandSum(text).terms
  } catch (error) {
    if (error instanceof UserError) return [text]
    throw error
  }
}

/**
 * Turns fixest's varying slopes into terms: `state[year]` is an effect and a slope on year for each state, and
 * `state[[year]]` the slopes alone. Every level keeps its slope, or a regressor `year` would pass for a common one.
 */
export function withSlopesAsTerms<Model extends Pick<Formula, 'regressors' | 'fixedEffects'>>(
  model: Model,
  isColumn: (text: string) => boolean = () => false,
): Model {
  const regressors = [...model.regressors]
  const fixedEffects = model.fixedEffects.flatMap((effect) => {
    const [, group, slopesOnly, slopes] = (!isColumn(effect) && SLOPES.exec(effect)) || []
    if (!group) return [effect]
    const columns = splitAt(group, ':^')
    for (const slope of splitList(slopes)) {
      const mayLoseLevel = columns.length > 1 || model.regressors.some((term) => term.includes(slope))
      const factors = columns.map((column) => `factor(${column}${mayLoseLevel ? ', ref = NA' : ''})`)
      regressors.push([...factors, slope].join(':'))
    }
    return slopesOnly ? [] : [group.trim()]
  })
  return { ...model, regressors, fixedEffects }
}

export function parseFormula(text: string): Formula {
  const [outcome, right, ...moreSides] = splitAt(text, '~')
  const [regressorText, effectText, ...moreParts] = splitAt(right ?? '', '|')
  if (moreSides.length > 0 || moreParts.length > 0) {
    throw new UserError(
      'This model has instruments or a third part, which a formula does not take.',
      `${EXAMPLE} Keep an instrumented x among the terms, and give its instruments apart, as x = z1 + z2.`,
    )
  }
  if (!outcome || !regressorText) {
    throw new UserError(`The model "${text}" needs an outcome, a ~ and at least one term.`, EXAMPLE)
  }
  const { terms, intercept } = expandSum(regressorText)
  const effects = effectText === undefined ? [] : splitAt(effectText, '+')
  if (effects.includes('')) throw new UserError('The model has an empty fixed effect after |.', EXAMPLE)
  const { regressors, fixedEffects } = withSlopesAsTerms({ regressors: terms, fixedEffects: effects })
  return { outcome, regressors: distinct(regressors), intercept, fixedEffects: distinct(fixedEffects) }
}

export function formatFormula({ outcome, regressors, intercept, fixedEffects }: Formula): string {
  const terms = [...(intercept ? [] : ['0']), ...regressors].join(' + ') || '1'
  return `${outcome} ~ ${terms}${fixedEffects.length > 0 ? ` | ${fixedEffects.join(' + ')}` : ''}`
}

/** Reads "x1 - 2*x2" as coefficients and their multipliers. */
export function parseCombination(text: string): { param: string[]; combination: number[] } {
  // The sign of an exponent, as in 1e-7*x, does not start a new term.
  const plain = text.replace(/(?<![\w.`])(\d+\.?\d*|\.\d+)e[+-]\d+(?=\s*\*)/gi, (number) => `(${number})`)
  const pieces = splitOutside(plain, '+-').filter((piece, i) => i > 0 || piece.text)
  const parts = pieces.map(({ before, text: piece }) => {
    const factors = splitAt(piece, '*')
    const multiplier = factors.length === 2 ? Number(factors[0].replace(/^\((.*)\)$/, '$1') || NaN) : 1
    if (!piece || factors.length > 2 || !Number.isFinite(multiplier)) {
      throw new UserError(`"${text}" is not a sum of coefficients with multipliers.`, 'Write it like x1 - 2*x2.')
    }
    return { name: factors[factors.length - 1], multiplier: before === '-' ? -multiplier : multiplier }
  })
  return { param: parts.map(({ name }) => name), combination: parts.map(({ multiplier }) => multiplier) }
}
