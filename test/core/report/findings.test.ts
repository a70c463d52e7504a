import { strFromU8, unzipSync } from 'fflate'
import { describe, expect, it } from 'vitest'
import { disclose } from '../../../src-core/report/disclosure/disclose.ts'
import { exportReport } from '../../../src-core/report/export.ts'
import { methodsParagraph } from '../../../src-core/report/methods-paragraph.ts'
import { reportSpecSchema } from '../../../src-core/report/spec.ts'
import { analysed, simulated, withResult } from './fixtures.ts'

async function written(item, format, settings = {}) {
  const bytes = await exportReport(disclose([item], reportSpecSchema.parse(settings)), format, '1')
  return strFromU8(format === 'docx' ? unzipSync(bytes)['word/document.xml'] : bytes).replace(/\s+/g, ' ')
}

describe('findings', () => {
  const plain = analysed({ methods: ['cv1'] })
  const withVerdict = (changes) => withResult(plain, { verdict: { ...plain.result.verdict, ...changes } })
  const item = withVerdict({
    grade: 'unreliable',
    findings: [{ id: 'assignment-level', message: 'Schools were assigned.' }],
    accepted: [{ id: 'missing-effects', message: 'Years have no effects.' }],
  })

  it.each(['text', 'html'])('stand above the estimate in %s, and must be settled', async (format) => {
    const report = await written(item, format)
    expect(report).toMatch(
      /Schools were assigned\..*Effect of law: .*Settle the finding above.*as intended: Years have/,
    )
    expect(report.includes('If this is intended: --accept assignment-level')).toBe(format === 'text')
  })

  it.each(['latex', 'docx', 'csv'])('go with a table that is exported alone as %s', async (format) => {
    for (const kind of ['models', 'tests']) {
      expect(await written(item, format, { tables: [kind] })).toMatch(
        format === 'csv'
          ? /Unsettled: Schools were.*as intended: Years have/
          : /Caution: The regressor is assigned at another level.*lacks unit or period fixed effects/,
      )
    }
  })

  it('take the blame for the grade in the methods paragraph', () => {
    expect(methodsParagraph(item).text).toContain('1 finding to settle')
    expect(methodsParagraph(item).text).not.toContain('no test is known')
    expect(methodsParagraph(withVerdict({ grade: 'unreliable', findings: [] })).text).toContain('no test is known')
  })

  it("are joined there by the verification's numbers", () => {
    const verification = { reps: 4000, rate: 0.052, usualRate: 0.082, laws: [], summary: '' }
    expect(methodsParagraph(withVerdict({ verification })).text).toMatch(/4,000 simulated samples.* 5\.2% .* 8\.2%/)
  })
})

describe("a simulation's conclusion", () => {
  const item = simulated({ conclusion: 'Your test passes.', stopped: true })

  it('ends the text report, after word that the run was stopped', async () => {
    expect(await written(item, 'text')).toMatch(/stopped early[^|]*full run\. Your test passes\. $/)
  })

  it('leaves CSV a rectangle, with a column that says it was stopped', async () => {
    expect(await written(item, 'csv')).toMatch(/,stopped_early cv1,\S*,yes /)
  })

  it.each(['text', 'html', 'latex'])('appears once in %s', async (format) => {
    expect((await written(item, format)).match(/Your test passes/g)).toHaveLength(1)
  })
})
