import { UserError } from '../contract/errors.ts'
import { unquoteName } from '../data/table.ts'
import { range } from '../numerics/vectors.ts'
import { readCall, splitAt } from './syntax.ts'

const MOST_WRITTEN_OUT = 30
const NO_LAGS =
  "A formula takes no lags, leads or differences. Make the column first, with Lag under Data (--define 'x1 = lag(x, 1, year, state)')."
const NO_STEPS = 'Wildly fits one model at a time. Run each of the models in turn.'

function powersOf([column, degree = '1']: string[]): string {
  const highest = Math.min(MOST_WRITTEN_OUT, Number(degree.replace(/^degree\s*=/, '')) || 2)
  const powers = range(highest).map((i) => (i === 0 ? column : `I(${column}^${i + 1})`))
  return `Write ${powers.join(' + ')}. The fit is the same, and the coefficients are those of raw = TRUE.`
}

/** Functions of R and fixest that make terms, each with what to do here. */
const CALLS: readonly (readonly [RegExp, (args: string[]) => string])[] = [
  [/^poly$/, powersOf],
  [
    /^offset$/,
    ([column]) =>
      `Subtract it from the outcome, as in I(y - (${column})) ~ x. For Poisson, divide the outcome by the exposure and weight by it.`,
  ],
  [/^interaction$/, (args) => `Write ${args.map((column) => `i.${column}`).join('#')}.`],
  [/^(?:[lfd]|lag|lead|diff)$/, () => NO_LAGS],
  [/^(?:c?sw0?|mvsw)$/, () => NO_STEPS],
  [
    /^sunab$/,
    () => "Sun and Abraham's estimator is no term of a formula here, and event-time dummies are another model.",
  ],
]

/** The levels of Stata's `(2003/2005 2008)`, if they are few enough to write out. */
function listedLevels(list: string): number[] | undefined {
  const spans = list.split(/[\s,]+/).map((item) => item.split('/').map(Number))
  if (!spans.every(([from, to = from]) => to >= from && to - from < MOST_WRITTEN_OUT)) return undefined
  return spans.flatMap(([from, to = from]) => range(to - from + 1).map((step) => from + step))
}

function remedyForOperator(operator: string, column: string): string | undefined {
  if (/^[ic]?(?:[lfds](?:\d*|\(.*\))\.?)+$/i.test(operator)) return NO_LAGS
  if (operator === 'o') return 'Stata omits that term, so leave it out.'
  const [, omits, list] = /^i?(o?)\(?([\d\s,/]+)\)?$/.exec(operator) ?? []
  const levels = list ? listedLevels(list.trim()) : undefined
  if (!levels) return undefined
  if (omits) return `Write factor(${column}, ref = c(${levels.join(', ')})), and add the base level to that list.`
  return `Give each level that has a dummy, as in (${levels.map((level) => `${level}.${column}`).join(' + ')}).`
}

function remedyFor(text: string, names: readonly string[]): string | undefined {
  const isColumn = (name: string): boolean => names.includes(unquoteName(name))
  if (text === '.') return 'Name each regressor, joined by +.'
  const call = readCall(text)
  if (call) return CALLS.find(([name]) => name.test(call.name))?.[1](call.args)
  const [, inner, outer] = /^([^%]+?)\s*%in%\s*([^%]+)$/s.exec(text) ?? []
  if (outer && isColumn(outer))
    return `For R's nesting, write ${outer}:${inner}. To compare, write I(${inner} == ${outer}).`
  const words = splitAt(text, ' ').filter(Boolean)
  if (words.length > 1 && words.every((word) => isColumn(word) || isColumn(word.replace(/^\w+\./, '')))) {
    return `Join the terms with +, as in ${words.join(' + ')}.`
  }
  const dot = [...text.matchAll(/\./g)].find(({ index }) => isColumn(text.slice(index + 1)))
  return dot && remedyForOperator(text.slice(0, dot.index), text.slice(dot.index + 1))
}

/** Stops a term of Stata, R or fixest that Wildly does not take, before it is misread as an expression. */
export function refuseForeignTerm(text: string, names: readonly string[]): void {
  const remedy = remedyFor(text, names)
  if (remedy) throw new UserError(`Wildly does not take "${text}" as a term.`, remedy)
}
