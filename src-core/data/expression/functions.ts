import { UserError } from '../../contract/errors.ts'
import { cellText, encodeText, requireNumbers } from '../column.ts'
import type { Table } from '../table.ts'
import { ACROSS_ROWS } from './across-rows.ts'
import {
  combineNumbers,
  commonLength,
  comparable,
  constant,
  mapNumbers,
  numbers,
  strideOf,
  valuesOf,
  type Operand,
} from './operand.ts'
import { OPERATORS } from './operators.ts'

interface Definition {
  readonly usage: string
  readonly meaning: string
  readonly fewest: number
  readonly most: number
  apply(...args: Operand[]): Operand
}

function define(usage: string, meaning: string, apply: Definition['apply'], fewest = 1, most = fewest): Definition {
  return { usage, meaning, fewest, most, apply }
}

function elementwise(name: string, meaning: string, compute: (value: number) => number): Definition {
  return define(`${name}(x)`, meaning, (x) => mapNumbers(x, compute))
}

/** A column of dates, or a date in quotes. */
function asDates(operand: Operand, caller: string): Operand {
  const quotedText = operand.kind === 'text' && !operand.name
  const dates = quotedText ? comparable(numbers(Float64Array.of(0), 'date'), operand, true)[1] : requireNumbers(operand)
  if (dates.kind === 'date') return dates
  throw new UserError(
    `${caller}() needs a date, and was given plain numbers.`,
    'Use a column whose kind is date, or a date in quotes.',
  )
}

function datePart(name: string, meaning: string, part: (date: Date) => number): Definition {
  return define(`${name}(date)`, meaning, (operand) =>
    mapNumbers(asDates(operand, name), (days) => part(new Date(Math.round(days * 86_400_000)))),
  )
}

function isMissing(operand: Operand): Operand {
  if (operand.kind === 'text') return numbers(Float64Array.from(operand.codes, (code) => (code < 0 ? 1 : 0)))
  return numbers(operand.values.map((value) => (Number.isNaN(value) ? 1 : 0)))
}

function choose(condition: Operand, yes: Operand, no: Operand): Operand {
  const tests = valuesOf(condition)
  const stride = strideOf(condition)
  const rows = commonLength([condition, yes, no])
  const pick = (row: number) => (Number.isNaN(tests[row * stride]) ? undefined : tests[row * stride] ? yes : no)
  const holdsNumbers = (side: Operand) => side.kind !== 'text' && side.values.some((value) => !Number.isNaN(value))
  if ((yes.kind === 'text' || no.kind === 'text') && !holdsNumbers(yes) && !holdsNumbers(no)) {
    const textAt = (side: Operand | undefined, row: number) => (side ? cellText(side, row * strideOf(side)) : null)
    return { name: '', kind: 'text', ...encodeText(rows, (row) => textAt(pick(row), row)) }
  }
  const ifYes = valuesOf(yes)
  const ifNo = valuesOf(no)
  const values = new Float64Array(rows).map((_, row) => {
    const side = pick(row)
    return !side ? NaN : side === yes ? ifYes[row * strideOf(yes)] : ifNo[row * strideOf(no)]
  })
  return numbers(values, yes.kind === 'date' || no.kind === 'date' ? 'date' : 'number')
}

function anyOf(operands: Operand[], test: (operand: Operand) => Operand): Operand {
  return operands.reduce((found, operand) => OPERATORS['|'](found, test(operand)), constant(0))
}

function extreme(name: string, meaning: string, pick: (a: number, b: number) => number): Definition {
  const apply = (...args: Operand[]) => {
    const values = valuesOf(args.reduce((best, next) => combineNumbers(best, next, pick)))
    return numbers(values, args.every(({ kind }) => kind === 'date') ? 'date' : 'number')
  }
  return define(`${name}(x, y, ...)`, meaning, apply, 2, Infinity)
}

const FUNCTIONS: Readonly<Record<string, Definition>> = {
  log: elementwise('log', 'Natural logarithm', Math.log),
  log10: elementwise('log10', 'Logarithm to base 10', Math.log10),
  log1p: elementwise('log1p', 'log(1 + x)', Math.log1p),
  asinh: elementwise('asinh', 'Inverse hyperbolic sine', Math.asinh),
  exp: elementwise('exp', 'e to the power x', Math.exp),
  sqrt: elementwise('sqrt', 'Square root', Math.sqrt),
  abs: elementwise('abs', 'Absolute value', Math.abs),
  floor: elementwise('floor', 'Rounded down', Math.floor),
  ceil: elementwise('ceil', 'Rounded up', Math.ceil),
  round: elementwise('round', 'Nearest whole number; halves go up', Math.round),
  mod: define(
    'mod(x, y)',
    'Remainder of x / y',
    (x, y) => combineNumbers(x, y, (a, b) => a - b * Math.floor(a / b)),
    2,
  ),
  min: extreme('min', 'Smallest in each row', Math.min),
  max: extreme('max', 'Largest in each row', Math.max),
  missing: define('missing(x, ...)', '1 if any is missing', (...args) => anyOf(args, isMissing), 1, Infinity),
  ifelse: define('ifelse(test, yes, no)', 'yes where the test holds, otherwise no', choose, 3),
  inlist: define(
    'inlist(x, a, b, ...)',
    '1 if x is one of the values',
    (x, ...values) => anyOf(values, (value) => OPERATORS['=='](x, value)),
    2,
    Infinity,
  ),
  inrange: define(
    'inrange(x, low, high)',
    '1 if x is from low to high, both included',
    (x, low, high) => OPERATORS['&'](OPERATORS['>='](x, low), OPERATORS['<='](x, high)),
    3,
  ),
  date: define('date("2020-03-04")', 'A date, to which days can be added', (text) => asDates(text, 'date')),
  year: datePart('year', 'Year of a date', (date) => date.getUTCFullYear()),
  quarter: datePart('quarter', 'Quarter of a date, 1 to 4', (date) => Math.floor(date.getUTCMonth() / 3) + 1),
  month: datePart('month', 'Month of a date, 1 to 12', (date) => date.getUTCMonth() + 1),
  day: datePart('day', 'Day of the month', (date) => date.getUTCDate()),
}

const OTHER_SPELLINGS = new Map([
  ['ln', FUNCTIONS.log],
  ['ceiling', FUNCTIONS.ceil],
  ['pmin', FUNCTIONS.min],
  ['pmax', FUNCTIONS.max],
  ['is.na', FUNCTIONS.missing],
  ['mi', FUNCTIONS.missing],
  ['cond', FUNCTIONS.ifelse],
  ['I', define('I(x)', 'x itself', (x) => x)],
  ['!', define('!x', 'Not', (x) => mapNumbers(x, (value) => (value === 0 ? 1 : 0)))],
])

export const FUNCTION_HELP = [...Object.values(FUNCTIONS), ...Object.values(ACROSS_ROWS)].map(({ usage, meaning }) => ({
  usage,
  meaning,
}))

function definitionOf(name: string, keep: Table['keep']): Definition | undefined {
  if (Object.hasOwn(FUNCTIONS, name)) return FUNCTIONS[name]
  if (!Object.hasOwn(ACROSS_ROWS, name)) return OTHER_SPELLINGS.get(name)
  const { usage, meaning, fewest, apply } = ACROSS_ROWS[name]
  return define(usage, meaning, (...args) => apply(keep, args), fewest, Infinity)
}

/** The function or operator of that name, checked against the number of values that it is given. */
export function findFunction(name: string, argumentCount: number, keep?: Table['keep']): Definition['apply'] {
  if (Object.hasOwn(OPERATORS, name)) return OPERATORS[name]
  const found = definitionOf(name, keep)
  if (!found) {
    throw new UserError(
      `There is no function named "${name}".`,
      `Use one of: ${Object.keys({ ...FUNCTIONS, ...ACROSS_ROWS }).join(', ')}.`,
    )
  }
  if (argumentCount < found.fewest || argumentCount > found.most) {
    throw new UserError(`${name}() was given the wrong number of values.`, `Write it as ${found.usage}.`)
  }
  return found.apply
}
