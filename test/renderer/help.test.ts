import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, it } from 'vitest'
import { findPages, readPage } from '../../src-renderer/shell/help/pages.ts'

const FOLDER = join(import.meta.dirname, '../../docs/how-to')
const PAGES = readdirSync(FOLDER).map((name) => readPage(readFileSync(join(FOLDER, name), 'utf8')))

it.each([
  ['difference in differences', 'difference in differences'],
  ['Diff-in-diff', 'difference in differences'],
  ['DiD', 'difference in differences'],
  ['event study', 'event study'],
  ['parallel', 'parallel trends'],
  ['pre-trends', 'event study'],
  ['Callaway', 'different dates'],
  ['subgroup', 'subgroups'],
  ['heterogeneity', 'subgroups'],
  ['merge', 'Merge'],
  ['join', 'Merge'],
  ['wide to long', 'Reshape'],
  ['descriptive statistics', 'balance'],
  ['filter', 'sample'],
  ['latex tables', 'table for a paper'],
])('a search for "%s" leads with the page on %s', (search, title) => {
  expect(findPages(PAGES, search)[0].title).toContain(title)
})

it('every page keeps to the Markdown that the window can show', () => {
  for (const { title, aliases, blocks } of PAGES) {
    const spans = blocks.flatMap((block) => block.spans ?? block.items?.flat() ?? [])
    const plain = spans.filter(({ style }) => style === 'plain').map(({ text }) => text)
    expect(aliases, title).not.toBe('')
    expect(plain.join(''), title).not.toMatch(/[*`#|]|\]\(/)
  }
})
