// The how-to pages of the manual, read into blocks. They keep to the little Markdown that is understood here.
import { matches } from '../../ui/search.ts'

export interface Span {
  readonly style: 'plain' | 'strong' | 'code'
  readonly text: string
}

export type Block =
  | { readonly kind: 'paragraph'; readonly spans: Span[] }
  | { readonly kind: 'steps' | 'bullets'; readonly items: Span[][] }
  | { readonly kind: 'command'; readonly text: string }

export interface Page {
  readonly title: string
  /** Other words for its subject, from the line that begins with "Also called:". */
  readonly aliases: string
  readonly text: string
  readonly blocks: Block[]
}

const ALIASES = 'Also called: '
const ITEM = /^(?:\d+\.|-) /m

/** A link is to another page of the manual, which the window does not have, so only its words stay. */
function spansOf(line: string): Span[] {
  const pieces = line.replace(/\[([^\]]+)\]\([^)]+\)/g, '$1').split(/(\*\*.+?\*\*|`.+?`)/s)
  return pieces.filter(Boolean).map((piece) => {
    if (piece.startsWith('**')) return { style: 'strong', text: piece.slice(2, -2) }
    return piece.startsWith('`') ? { style: 'code', text: piece.slice(1, -1) } : { style: 'plain', text: piece }
  })
}

function blockOf(source: string): Block {
  if (source.startsWith('```')) return { kind: 'command', text: source.split('\n').slice(1, -1).join('\n') }
  if (source.search(ITEM) !== 0) return { kind: 'paragraph', spans: spansOf(source) }
  return { kind: source.startsWith('-') ? 'bullets' : 'steps', items: source.split(ITEM).slice(1).map(spansOf) }
}

export function readPage(text: string): Page {
  const [heading, ...rest] = text.trim().split(/(?:\r?\n){2,}/)
  const aliases = rest.find((source) => source.startsWith(ALIASES)) ?? ''
  const blocks = rest.filter((source) => source !== aliases).map(blockOf)
  return { title: heading.replace(/^# /, ''), aliases: aliases.slice(ALIASES.length), text, blocks }
}

/** Whether the texts hold every word of the search, with or without its plural s, in any order. */
export function holdsWords(search: string, ...texts: string[]): boolean {
  const words = search.split(/[\s-]+/).map((word) => word.replace(/(?<=\p{L}{3})s$/u, ''))
  return words.every((word) => matches(word, ...texts))
}

/** The pages about the search come before those that only mention it. */
export function findPages(pages: readonly Page[], search: string): Page[] {
  const phrase = search.replaceAll('-', ' ')
  const tiers = [
    ({ title }: Page) => matches(phrase, title.replaceAll('-', ' ')),
    ({ aliases }: Page) => matches(phrase, aliases.replaceAll('-', ' ')),
    ({ title, aliases }: Page) => holdsWords(search, title, aliases),
    ({ text }: Page) => holdsWords(search, text),
  ]
  return [...new Set(tiers.flatMap((belongs) => pages.filter(belongs)))]
}
