import { unquoteName } from '../data/table.ts'

export const WITHHELD = '…'
export const NAME_WITHHELD = '(name withheld)'

const TOKEN =
  /(?<name>`(?:[^`]|``)*`|[\p{L}_][\p{L}\p{N}_.]*)|(?<text>"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|[“‘][^”’]*[”’])|(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?/gsu

/** Tests that can pick out single clusters by a code held in any column. */
const PICKS_VALUES = /(?<![<>])=|%in%|\binlist\b/

/** A factor can name a level without quotes: as its reference, or after it, as in factor(state)Ohio. */
const FACTOR = /\bfactor\((`(?:[^`]|``)*`|[^,()]*)(,[^)]*)?\)([^:\s][^:]*)?/g

function mentions(expression: string, columns: ReadonlySet<string>): boolean {
  return [...expression.matchAll(TOKEN)].some(({ groups }) => groups?.name && columns.has(unquoteName(groups.name)))
}

/** An expression without the values that could name a cluster: quoted text, levels and numbers that may be ids. */
export function redactExpression(expression: string, clusterColumns: ReadonlySet<string>): string {
  const hidesNumbers = PICKS_VALUES.test(expression) || mentions(expression, clusterColumns)
  return expression
    .replace(TOKEN, (token, name?: string, text?: string) => (name || (!text && !hidesNumbers) ? token : WITHHELD))
    .replace(FACTOR, (factor, column: string, reference?: string, level?: string) =>
      mentions(column, clusterColumns)
        ? `factor(${column}${reference ? `, ref = ${WITHHELD}` : ''})${level ? WITHHELD : ''}`
        : factor,
    )
}

/** As `redactExpression`, for `name = expression`. */
export function redactDefinition(definition: string, clusterColumns: ReadonlySet<string>): string {
  const [head = ''] = /^\s*(?:`(?:[^`]|``)+`|[^=`]*)\s*=(?!=)/.exec(definition) ?? []
  return head + redactExpression(definition.slice(head.length), clusterColumns)
}

/** What stands between two names in a list. */
const JOINT = /^(?:,|,? and|,? or) (?:cluster )?(?=")/

/**
 * Rewrites `cluster "NAME"` and `clusters "A" and "B"`. A name may itself hold quotes, so the longest known one is
 * taken; an unknown one runs to the next name in its list, to a full stop, or else to the last quote.
 */
export function redactNames(sentence: string, aliases: ReadonlyMap<string, string>): string {
  const opening = /\b(?:clusters?|groups?) (?=")/i.exec(sentence)
  if (!opening) return sentence
  let done = sentence.slice(0, opening.index + opening[0].length)
  let rest = sentence.slice(done.length)
  for (;;) {
    const quotes = [...rest.matchAll(/"/g)].map(({ index }) => index).slice(1)
    const end =
      quotes.findLast((index) => aliases.has(rest.slice(1, index))) ??
      quotes.find((index) => JOINT.test(rest.slice(index + 1)) || /^\.(?: |$)/.test(rest.slice(index + 1))) ??
      quotes.at(-1) ??
      rest.length
    done += aliases.get(rest.slice(1, end)) ?? NAME_WITHHELD
    rest = rest.slice(end + 1)
    const [joint] = JOINT.exec(rest) ?? []
    if (!joint) return done + redactNames(rest, aliases)
    done += joint
    rest = rest.slice(joint.length)
  }
}

/** A copy of JSON data with every string rewritten, but for the fields in `skipped`: none added later is overlooked. */
export function mapStrings<Data>(data: Data, rewrite: (text: string) => string, skipped: ReadonlySet<string>): Data {
  const visit = (value: unknown): unknown => {
    if (typeof value === 'string') return rewrite(value)
    if (Array.isArray(value)) return value.map(visit)
    if (typeof value !== 'object' || value === null) return value
    return Object.fromEntries(
      Object.entries(value).map(([key, field]) => [key, skipped.has(key) ? field : visit(field)]),
    )
  }
  return visit(data) as Data
}
