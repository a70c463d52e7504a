import { UserError } from '../contract/errors.ts'
import { cross, oneGroup, type Grouping } from '../numerics/grouping.ts'
import { cellText, numberText, quoted } from './column.ts'
import { LIMITS } from './limits.ts'
import type { Column } from './table.ts'

const NUMBER = new Float64Array(1)
const WORDS = new Int32Array(NUMBER.buffer)

/** Mixes both halves of a double, with the constants of MurmurHash3's last step. */
function hashOf(value: number): number {
  NUMBER[0] = value
  let hash = Math.imul(WORDS[1] ^ (WORDS[1] >>> 16), 0x85ebca6b) ^ WORDS[0]
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b)
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35)
  return hash ^ (hash >>> 16)
}

/** Numbers distinct values from 1, as they come; 0 is for missing. A Map is too slow and too small for the numbers. */
export class Dictionary {
  count = 1
  readonly #texts = new Map<string, number>()
  #slots = new Int32Array(1024)
  /** By code. */
  #numbers = new Float64Array(512)

  #next(): number {
    if (this.count === this.#numbers.length) this.#grow()
    this.count++
    return this.count - 1
  }

  #grow(): void {
    const codes = this.#slots
    const numbers = new Float64Array(2 * this.#numbers.length)
    numbers.set(this.#numbers)
    this.#numbers = numbers
    this.#slots = new Int32Array(2 * numbers.length)
    for (const code of codes) if (code > 0) this.#slots[this.#slotOf(numbers[code])] = code
  }

  #slotOf(value: number): number {
    const slots = this.#slots
    const last = slots.length - 1
    let slot = hashOf(value) & last
    while (slots[slot] > 0 && this.#numbers[slots[slot]] !== value) slot = (slot + 1) & last
    return slot
  }

  ofNumber(given: number): number {
    if (Number.isNaN(given)) return 0
    // Adding zero turns -0 into 0.
    const value = given + 0
    const known = this.#slots[this.#slotOf(value)]
    if (known > 0) return known
    const code = this.#next()
    this.#numbers[code] = value
    this.#slots[this.#slotOf(value)] = code
    return code
  }

  ofText(text: string): number {
    const known = this.#texts.get(text)
    if (known !== undefined) return known
    if (this.#texts.size === LIMITS.distinctTexts) {
      throw new UserError('The keys hold more than 16 million different texts.', 'Use numbers as keys.')
    }
    const code = this.#next()
    this.#texts.set(text, code)
    return code
  }
}

/** The combinations of several keys, in each of which 0 is missing. A row that lacks any of them gets -1. */
export function combineKeys(keys: readonly Grouping[], rows: number): Grouping {
  const { codes, count } = keys.length > 0 ? keys.reduce((outer, inner) => cross(outer, inner)) : oneGroup(rows)
  const combined = codes.slice()
  for (const key of keys) for (let row = 0; row < rows; row++) if (key.codes[row] === 0) combined[row] = -1
  return { codes: combined, count }
}

function keyOf(column: Column): Grouping {
  if (column.kind === 'text') return { codes: column.codes.map((code) => code + 1), count: column.levels.length + 1 }
  const dictionary = new Dictionary()
  const codes = new Int32Array(column.values.length)
  for (let row = 0; row < codes.length; row++) codes[row] = dictionary.ofNumber(column.values[row])
  return { codes, count: dictionary.count }
}

/** The groups of rows that agree in these columns; -1 where one is missing, or where the row is filtered out. */
export function groupsOf(columns: readonly Column[], rows: number, keep?: Uint8Array): Grouping {
  const groups = combineKeys(columns.map(keyOf), rows)
  if (keep) for (let row = 0; row < rows; row++) if (!keep[row]) groups.codes[row] = -1
  return groups
}

/** One row's key for a message: `state = "Ohio", year = 2001`. A labelled number shows both ways. */
export function keyText(columns: readonly Column[], row: number): string {
  const written = (column: Column): string => {
    const text = cellText(column, row)
    if (text === null) return 'missing'
    if (column.kind === 'text') return quoted(text)
    const value = column.values[row]
    return column.valueLabels?.[value] === undefined ? text : `${numberText(value)} (${text})`
  }
  return columns.map((column) => `${column.name} = ${written(column)}`).join(', ')
}
