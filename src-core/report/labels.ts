// Names as a paper prints them: by the user's labels, else the file's, else as they are in the data.
import type { AnalysisResult, Inference } from '../contract/result.ts'
import type { Label } from '../contract/results/fields.ts'
import { parseExpression, type Tree } from '../data/expression/parse.ts'
import type { ReportSpec } from './spec.ts'

type Call = Extract<Tree, { type: 'call' }>

export interface Labeller {
  /** A column, or an expression of columns. */
  term(name: string): string
  /** The rows with one value of a column: "Race: Black", "boy = 1". `known` is the value's label in the file. */
  level(column: string, value: number | string, known?: string): string
  /** The same under a heading that names the column: "Black". */
  group(column: string, value: number | string, known?: string): string
  /** What a coefficient multiplies. */
  factors(factors: NonNullable<Inference['factors']>): string
  condition(source: string): string
}

const COMPARISONS = new Map(Object.entries({ '==': '=', '!=': '≠', '<': '<', '<=': '≤', '>': '>', '>=': '≥' }))
const CONNECTIVES = new Map(Object.entries({ '&': 'and', '|': 'or' }))
const ARITHMETIC = new Map(Object.entries({ '+': '+', '-': '−', '*': '×', '/': '/', '^': '^' }))
const POWERS = new Map([
  [2, '²'],
  [3, '³'],
])

/** A label such as "=1 if in the South" cannot stand before "= 0". */
const READS_AS_A_NAME = /^(?!1 if )[^=]{1,30}$/

const isWord = (label: string) => Number.isNaN(Number(label))
const symbolOf = (name: string) => COMPARISONS.get(name) ?? CONNECTIVES.get(name) ?? ARITHMETIC.get(name)
const isSign = ({ name, args: [first] }: Call) => name === '-' && first.type === 'constant' && first.value === 0

export const labelKey = ({ column, value }: Omit<Label, 'label'>): string => JSON.stringify([column, value])

export function treeOf(source: string): Tree | undefined {
  try {
    return parseExpression(source.replace(/^I(?=\()/, ''))
  } catch {
    // An odd column name, or an expression with parts withheld.
    return undefined
  }
}

function namesIn(tree: Tree): string[] {
  return tree.type === 'call' ? tree.args.flatMap(namesIn) : tree.type === 'name' ? [tree.name] : []
}

class Labels implements Labeller {
  readonly #own: ReadonlyMap<string, string>
  readonly #all: ReadonlyMap<string, string>

  constructor(fromFile: readonly Label[], own: readonly Label[]) {
    const byKey = (labels: readonly Label[]) => new Map(labels.map((entry) => [labelKey(entry), entry.label]))
    this.#own = byKey(own)
    this.#all = byKey([...fromFile, ...own])
  }

  #find(column: string, value?: number | string): string | undefined {
    return this.#all.get(labelKey({ column, value: value?.toString() }))
  }

  term(name: string): string {
    const label = this.#find(name)
    if (label !== undefined) return label
    const tree = treeOf(name)
    // A column may have a name such as a-b, which must stay as it is.
    const isComputed = tree?.type === 'call' && (/^I?\(/.test(name) || namesIn(tree).some((part) => this.#find(part)))
    return isComputed ? this.#print(tree) : name
  }

  level(column: string, value: number | string, known?: string): string {
    const own = this.#own.get(labelKey({ column, value: String(value) }))
    if (own !== undefined) return own
    const tree = treeOf(column)
    if (tree?.type === 'call' && COMPARISONS.has(tree.name) && ['0', '1'].includes(String(value))) {
      return `${this.#print(tree)}: ${Number(value) === 1 ? 'yes' : 'no'}`
    }
    const label = this.#find(column, value) ?? known ?? String(value)
    const name = this.term(column)
    if (!isWord(label)) return `${READS_AS_A_NAME.test(name) ? name : column} = ${label}`
    return label.toLowerCase().includes(name.toLowerCase()) ? label : `${name}: ${label}`
  }

  group(column: string, value: number | string, known?: string): string {
    const label = this.#find(column, value) ?? known ?? String(value)
    return isWord(label) ? label : this.level(column, value, known)
  }

  factors(factors: NonNullable<Inference['factors']>): string {
    return factors
      .map(({ name, level }) => (level === undefined ? this.term(name) : this.level(name, level)))
      .join(' × ')
  }

  condition(source: string): string {
    const tree = treeOf(source)
    return tree ? this.#print(tree) : source
  }

  /** `column` is the one whose value a constant is. */
  #print(tree: Tree, column?: string): string {
    if (tree.type === 'name') return this.#find(tree.name) ?? tree.name
    if (tree.type === 'constant') return (column && this.#find(column, tree.value)) ?? String(tree.value)
    const { name, args } = tree
    const [first, second] = args
    const subject = first?.type === 'name' ? first.name : undefined
    const values = () => args.slice(1).map((arg) => this.#print(arg, subject))
    if (name === '==' && subject && second.type === 'constant') return this.level(subject, second.value)
    if (name === 'inlist') return `${this.#print(first)}: ${values().join(' or ')}`
    if (name === 'inrange') return `${this.#print(first)} from ${values().join(' to ')}`
    if (name === '!') return first.type === 'name' ? this.level(first.name, 0) : `not (${this.#print(first)})`
    const symbol = symbolOf(name)
    if (!symbol) return `${name}(${args.map((arg) => this.#print(arg)).join(', ')})`
    const right = this.#operand(second, tree, COMPARISONS.has(name) ? subject : undefined)
    if (isSign(tree)) return `−${right}`
    const power = name === '^' && second.type === 'constant' && POWERS.get(Number(second.value))
    return this.#operand(first, tree) + (power || ` ${symbol} ${right}`)
  }

  #operand(tree: Tree, parent: Call, column?: string): string {
    const text = this.#print(tree, column)
    if (tree.type !== 'call' || (!symbolOf(tree.name) && tree.name !== 'inlist')) return text
    const isPlain =
      (tree.name === parent.name && '&|+*'.includes(tree.name)) ||
      (CONNECTIVES.has(parent.name) && COMPARISONS.has(tree.name)) ||
      (COMPARISONS.has(parent.name) && ARITHMETIC.has(tree.name))
    return isPlain ? text : `(${text})`
  }
}

/** Leaves every name as the data have it, for spreadsheets. */
export const RAW_NAMES: Labeller = {
  term: (name) => name,
  level: (column, value) => `${column}=${value}`,
  group: (column, value) => `${column}=${value}`,
  factors: (factors) => factors.map(({ name, level }) => (level === undefined ? name : `${name}=${level}`)).join(':'),
  condition: (source) => source,
}

export function labellerFor(
  results: readonly { readonly labels?: readonly Label[] }[],
  spec: Pick<ReportSpec, 'labels' | 'rawNames'> = { labels: [], rawNames: false },
): Labeller {
  if (spec.rawNames) return RAW_NAMES
  return new Labels(
    results.flatMap(({ labels = [] }) => labels),
    spec.labels,
  )
}

/** A coefficient's label, or for a joint test those of its members. */
export function termLabel(name: string, results: readonly AnalysisResult[], labeller: Labeller): string {
  if (labeller === RAW_NAMES) return name
  const members = results.find(({ param }) => param === name)?.members
  if (members)
    return members.map((member) => (member === name ? name : termLabel(member, results, labeller))).join(', ')
  const found = results.flatMap(({ regressors = [] }) => regressors.filter((other) => other.name === name)).at(0)
  return found?.factors.length ? labeller.factors(found.factors) : labeller.term(name)
}
