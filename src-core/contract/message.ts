import { formatCount } from './count.ts'

/** A piece of a message that comes from the user's data or model. `text` is how it reads when nothing is hidden. */
export type Reference =
  | { readonly kind: 'cluster'; readonly text: string; readonly column: string; readonly id: number | string }
  | { readonly kind: 'level'; readonly text: string; readonly column: string }
  | { readonly kind: 'column' | 'term' | 'literal' | 'size'; readonly text: string }

/** Text as data: Wildly's own words, with references between them that the confidentiality switch can withhold. */
export interface Message {
  readonly wording: readonly (string | Reference)[]
}

/** A plain string, as in a result saved by version 1.0, may hold anything. The switch withholds all of it. */
export type Text = Message | string

/** Lets through only the strings that are spelt out in the source, such as `few ? 'is' : 'are'`. */
type SpeltOut<Value> = Value extends string ? (Record<never, never> extends Record<Value, 1> ? never : Value) : Value

function assembled(pieces: readonly (Message | string)[]): Message {
  const wording: (string | Reference)[] = []
  for (const part of pieces.flatMap((piece) => (typeof piece === 'string' ? [piece] : piece.wording))) {
    const last = wording.at(-1)
    if (typeof part === 'string' && typeof last === 'string') wording[wording.length - 1] = last + part
    else if (part !== '') wording.push(part)
  }
  return { wording }
}

/** message`Only ${count(n)} rows have ${column(name)}.` A string that is known only at run time does not compile. */
export function message<const Values extends readonly (Message | number | string)[]>(
  words: TemplateStringsArray,
  ...values: Values & { [Place in keyof Values]: SpeltOut<Values[Place]> }
): Message {
  const filled = values.map((value) => (typeof value === 'number' ? String(value) : value))
  return assembled(words.flatMap((word, place) => [word, filled[place] ?? '']))
}

/** Wildly's own wording held in a variable, such as a method's label. It is never withheld: pass nothing of the user's. */
export function ownWords(text: string): Message {
  return assembled([text])
}

/** Reads `cluster "Ohio"`. `clusters` is a `Categories`. */
export function cluster(
  clusters: { readonly name: string; id(code: number): number | string; label(code: number): string },
  code: number,
): Message {
  const text = `"${clusters.label(code)}"`
  return { wording: ['cluster ', { kind: 'cluster', text, column: clusters.name, id: clusters.id(code) }] }
}

/** One value of a column, or its label: a level of a factor, or a period. */
export function level(column: string, value: number | string): Message {
  return { wording: [{ kind: 'level', text: String(value), column }] }
}

export function column(name: string): Message {
  return { wording: [{ kind: 'column', text: name }] }
}

/** A term or an expression, as the user wrote it. */
export function term(source: string): Message {
  return { wording: [{ kind: 'term', text: source }] }
}

/** Reads `x`, `log(x)` or `state=Ohio:year`. A factor with a `level` is the dummy for that level of the column `name`. */
export function coefficient(factors: readonly { readonly name: string; readonly level?: number | string }[]): Message {
  const named = factors.map(({ name, level: value }) =>
    value === undefined ? term(name) : message`${column(name)}=${level(name, value)}`,
  )
  return joined(named, ':')
}

/** Anything else of the user's. The switch always withholds it. */
export function literal(value: number | string): Message {
  return { wording: [{ kind: 'literal', text: String(value) }] }
}

/** A count of rows, a share or a ratio from which a cluster's size could be worked out. */
export function sizeFigure(figure: Message | number): Message {
  return { wording: [{ kind: 'size', text: typeof figure === 'number' ? formatCount(figure) : textOf(figure) }] }
}

export function asMessage(text: Text): Message {
  return typeof text === 'string' ? literal(text) : text
}

/** 12,345. */
export function count(value: number): Message {
  return ownWords(formatCount(value))
}

/** "1 row", "1,200 rows". */
export function counted<const Noun extends string>(value: number, noun: Noun & SpeltOut<Noun>): Message {
  return assembled([count(value), ` ${noun}${value === 1 ? '' : 's'}`])
}

/** plural(n, 'is', 'are'). */
export function plural<const Word extends string>(
  value: number,
  one: Word & SpeltOut<Word>,
  several: Word & SpeltOut<Word>,
): Message {
  return ownWords(value === 1 ? one : several)
}

export function decimal(value: number, decimals: number): Message {
  return ownWords(value.toFixed(decimals))
}

export function significant(value: number, digits: number): Message {
  return ownWords(value.toPrecision(digits))
}

/** percent(0.052, 1) reads "5.2%". */
export function percent(share: number, decimals = 0): Message {
  return ownWords(`${(100 * share).toFixed(decimals)}%`)
}

export function joined<const Separator extends string>(
  items: readonly Message[],
  separator: Separator & SpeltOut<Separator>,
): Message {
  return assembled(items.flatMap((item, place) => (place === 0 ? [item] : [separator, item])))
}

/** "a", "a and b", "a, b and c". */
export function listed(items: readonly Message[], conjunction: 'and' | 'or' = 'and'): Message {
  if (items.length < 2) return assembled(items)
  return message`${joined(items.slice(0, -1), ', ')} ${conjunction} ${items[items.length - 1]}`
}

export function isMessage(value: unknown): value is Message {
  return typeof value === 'object' && value !== null && 'wording' in value && Array.isArray(value.wording)
}

/** In full, with nothing withheld. */
export function textOf(text: Text): string {
  return typeof text === 'string'
    ? text
    : text.wording.map((part) => (typeof part === 'string' ? part : part.text)).join('')
}

/** The public form of a result: a string for each message, and without the `exposure` that only the switch reads. */
export type Worded<Data> = Data extends Message
  ? string
  : Data extends object
    ? { [Key in keyof Data]: Key extends 'exposure' ? never : Worded<Data[Key]> }
    : Data

export function worded<Data>(data: Data): Worded<Data> {
  const visit = (value: unknown): unknown => {
    if (typeof value !== 'object' || value === null) return value
    if (Array.isArray(value)) return value.map(visit)
    if (isMessage(value)) return textOf(value)
    const copy: Record<string, unknown> = {}
    for (const [key, field] of Object.entries(value)) if (key !== 'exposure') copy[key] = visit(field)
    return copy
  }
  return visit(data) as Worded<Data>
}
