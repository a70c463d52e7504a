import { UserError } from '../contract/errors.ts'

export interface Formula {
  readonly outcome: string
  readonly regressors: string[]
  readonly intercept: boolean
  readonly fixedEffects: string[]
}

const EXAMPLE = 'Write it like y ~ x + log(z) | state + year.'
const DEEPEST_NESTING = 50
const MOST_TERMS = 5000

/** Splits at the separators that stand outside brackets and quotes; each piece remembers the separator before it. */
function splitOutside(text: string, separators: string): { before: string; text: string }[] {
  const pieces: { before: string; text: string }[] = []
  let [depth, quote, start, before] = [0, '', 0, '']
  for (let i = 0; i < text.length; i++) {
    const character = text[i]
    if (quote) quote = character === quote ? '' : quote
    else if ('`"\''.includes(character)) quote = character
    else if ('(['.includes(character)) depth++
    else if (')]'.includes(character)) depth--
    else if (depth === 0 && separators.includes(character)) {
      pieces.push({ before, text: text.slice(start, i).trim() })
      start = i + 1
      before = character
    }
    if (depth < 0 || depth > DEEPEST_NESTING) break
  }
  if (depth !== 0 || quote) {
    throw new UserError(
      `"${text.slice(0, 200)}" has an unmatched ${quote ? 'quote' : 'bracket'}, or brackets nested over ${DEEPEST_NESTING} deep.`,
      'Close each bracket and quote, and put odd column names in backticks.',
    )
  }
  return [...pieces, { before, text: text.slice(start).trim() }]
}

const splitAt = (text: string, separators: string): string[] => splitOutside(text, separators).map(({ text }) => text)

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
  if (terms.length > MOST_TERMS) {
    throw new UserError(`The model expands to over ${MOST_TERMS} terms.`, 'Cross fewer terms with *.')
  }
  return [...new Map(terms.map((term) => [termKey(term), term])).values()]
}

function interact(left: string[], right: string[]): string[] {
  return distinct(left.flatMap((a) => right.map((b) => (a === b ? a : `${a}:${b}`))))
}

/** Expands `a*b` and `(a + b):c` as R does. */
function expandProduct(text: string): string[] {
  const expandGroup = (part: string): string[] => {
    if (!part) throw new UserError(`The model has an operator with no term beside it.`, EXAMPLE)
    if (splitAt(part, '^/<>=&').length > 1) {
      throw new UserError(`"${part}" is arithmetic, which a formula does not take bare.`, `Write it as I(${part}).`)
    }
    return /^\(.*\)$/s.test(part) ? expandSum(part.slice(1, -1)).terms : [part]
  }
  return splitAt(text, '*')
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

export function parseFormula(text: string): Formula {
  const [outcome, right, ...moreSides] = splitAt(text, '~')
  const [regressorText, effectText, ...moreParts] = splitAt(right ?? '', '|')
  if (moreSides.length > 0 || moreParts.length > 0) {
    throw new UserError('Wildly fits least squares only, and this model has instruments or a third part.', EXAMPLE)
  }
  if (!outcome || !regressorText) {
    throw new UserError(`The model "${text}" needs an outcome, a ~ and at least one term.`, EXAMPLE)
  }
  const { terms, intercept } = expandSum(regressorText)
  const fixedEffects = (effectText === undefined ? [] : splitAt(effectText, '+')).map((effect) => {
    if (!effect) throw new UserError('The model has an empty fixed effect after |.', EXAMPLE)
    // state[year]: an effect for each state, and a slope on year for each.
    const [, group, slopes] = /^([^[`]+|`.+`)\[([^[\]]+)\]$/s.exec(effect) ?? []
    if (group) terms.push(...splitList(slopes).map((slope) => `factor(${group}):${slope}`))
    return group ?? effect
  })
  return { outcome, regressors: distinct(terms), intercept, fixedEffects: distinct(fixedEffects) }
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
