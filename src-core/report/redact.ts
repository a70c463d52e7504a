import { unquoteName } from '../data/table.ts'

export const WITHHELD = '…'

const TOKEN =
  /(?<name>`(?:[^`]|``)*`|[\p{L}_][\p{L}\p{N}_.]*)|(?<text>"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|[“‘][^”’]*[”’])|(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?/gsu

/** Tests that can pick out single clusters by a code held in any column. */
const PICKS_VALUES = /(?<![<>])=|%in%|\binlist\b/

function mentions(expression: string, columns: ReadonlySet<string>): boolean {
  return [...expression.matchAll(TOKEN)].some(({ groups }) => groups?.name && columns.has(unquoteName(groups.name)))
}

/** An expression without the values that could name a cluster: all quoted text, and numbers that may be ids. */
export function redactExpression(expression: string, clusterColumns: ReadonlySet<string>): string {
  const hidesNumbers = PICKS_VALUES.test(expression) || mentions(expression, clusterColumns)
  return expression.replace(TOKEN, (token, name?: string, text?: string) => {
    return name || (!text && !hidesNumbers) ? token : WITHHELD
  })
}

/** As `redactExpression`, for `name = expression`. */
export function redactDefinition(definition: string, clusterColumns: ReadonlySet<string>): string {
  const [head = ''] = /^\s*(?:`(?:[^`]|``)+`|[^=`]*)\s*=(?!=)/.exec(definition) ?? []
  return head + redactExpression(definition.slice(head.length), clusterColumns)
}

/**
 * Rewrites `cluster "NAME"` and `clusters "A" and "B"`. A name may itself hold quotes, so the longest known one is
 * taken; an unknown one ends at a quote that ends a word.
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
      quotes.find((index) => /^(?:$|[\s.,;:)'])/.test(rest.slice(index + 1))) ??
      rest.length
    done += aliases.get(rest.slice(1, end)) ?? '(name withheld)'
    rest = rest.slice(end + 1)
    const [joint] = /^(?:,|,? and|,? or) (?=")/.exec(rest) ?? []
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
