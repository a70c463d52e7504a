import { describe, expect, it } from 'vitest'
import { REFERENCES } from '../../../src-core/contract/references.ts'
import { commandLines } from '../../../src-core/report/command.ts'
import { disclose } from '../../../src-core/report/disclosure/disclose.ts'
import { buildDocument, methodsParagraph } from '../../../src-core/report/document.ts'
import { exportReport } from '../../../src-core/report/export.ts'
import { reportSpecSchema } from '../../../src-core/report/spec.ts'
import { escapeMarkup } from '../../../src-core/report/writers/escape.ts'
import { toHtml } from '../../../src-core/report/writers/html.ts'
import { analysed, simulated } from './fixtures.ts'
import { HOSTILE } from './tables.ts'

describe('the full report', () => {
  const item = analysed({ regressors: ['law', `\`${HOSTILE}\``], seed: 4321 }, '</title><script>alert(1)</script>')
  const document = buildDocument(disclose([item, simulated()], reportSpecSchema.parse({ title: HOSTILE })), '9.8.7')
  const html = toHtml(document)

  it('holds the verdict, tables, plots and what reproduces them', () => {
    const { reasons, assumes } = item.result.verdict
    for (const text of [...reasons, assumes, ...commandLines(item), 'Wildly 9.8.7', '4321', 'c0ffee'])
      expect(html).toContain(escapeMarkup(text))
    expect(html.match(/<table>/g)).toHaveLength(5)
    expect(html.match(/<svg /g)).toHaveLength(document.sections.flatMap(({ plots }) => plots).length)
  })

  it('keeps names as text, and neither runs nor loads anything', () => {
    expect(html).not.toMatch(/<script|<b>|<link|<img| src=| href=|url\(|@import/)
    expect(html).toContain("default-src 'none'")
  })
})

it('says so when the graded test is not among those that were run', async () => {
  const text = await exportReport(
    disclose([analysed({ methods: ['classical'] })], reportSpecSchema.parse({})),
    'text',
    '1',
  )
  expect(new TextDecoder().decode(text)).toMatch(/Recommended test: .*, which was not\s+among/)
})

describe('the methods paragraph', () => {
  it('states the model, the clusters and the test', () => {
    const { text } = methodsParagraph(
      analysed({ param: ['x'], methods: ['wcr'], weights: 'w', wildWeights: 'webb', tail: 'upper' }),
    )
    const facts = [
      'weighted by w',
      'state (24 clusters)',
      '1,800 observations',
      '199 draws with Webb six-point weights',
      'one-sided',
    ]
    for (const fact of facts) expect(text).toContain(fact)
  })

  it('lists exactly the works that it cites', () => {
    for (const item of [analysed(), analysed({ cluster: ['state', 'year'], param: ['x'] }), simulated()]) {
      const { text, references } = methodsParagraph(item)
      const plain = (words) => words.replace(/[()]/g, '')
      const cited = Object.values(REFERENCES).filter(({ short }) => plain(text).includes(plain(short)))
      expect(references.length).toBeGreaterThan(0)
      expect(references).toEqual(cited.map(({ full }) => full).sort())
    }
  })
})

it('refuses to save a file with no table in it', async () => {
  const spec = reportSpecSchema.parse({ tables: ['each'] })
  await expect(exportReport(disclose([simulated()], spec), 'latex', '1')).rejects.toThrow('none of the chosen tables')
})
