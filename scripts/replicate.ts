// npm run replicate -- [PART...] [--data FOLDER]: rewrites those parts of docs/replication.md, or all that it can.
import { readFileSync, writeFileSync } from 'node:fs'
import { parseArgs } from 'node:util'
import { format, resolveConfig } from 'prettier'
import { generatedDesigns } from './replication/calibration.ts'
import { otherHypotheses } from './replication/other-hypotheses.ts'
import { papers } from './replication/papers.ts'
import type { Part } from './replication/part.ts'
import { quickTest } from './replication/quick-test.ts'
import { quickTestOfModels } from './replication/quick-test-models.ts'
import { realOutcomes } from './replication/real-outcomes.ts'

const PARTS: Record<string, Part> = {
  designs: generatedDesigns,
  other: otherHypotheses,
  quick: quickTest,
  models: quickTestOfModels,
  real: realOutcomes,
  papers,
}
const METHOD = `Written by \`npm run replicate\`, which takes about twenty minutes on two cores. It takes the names of the parts to rewrite (${Object.keys(PARTS).join(', ')}); \`real\` needs \`--data FOLDER\`. The seed is fixed, so it gives these figures on any machine. All tests are at the 5% level, and bootstraps use 399 draws.`

const { values, positionals } = parseArgs({ options: { data: { type: 'string' } }, allowPositionals: true })
const wanted =
  positionals.length > 0 ? positionals : Object.keys(PARTS).filter((name) => name !== 'real' || values.data)
const written = new Map<Part, { conclusion: string; body: string }>()
for (const name of wanted) {
  if (!(name in PARTS)) throw new Error(`There is no part "${name}". Use any of: ${Object.keys(PARTS).join(', ')}.`)
  written.set(PARTS[name], await PARTS[name].write(values.data))
}

const page = new URL('../docs/replication.md', import.meta.url)
const earlier = readFileSync(page, 'utf8')
const lines: string[] = []
const sections: string[] = []
for (const part of Object.values(PARTS)) {
  const lead = `- **${part.heading}.** `
  const heading = `## ${part.heading}\n`
  const fresh = written.get(part)
  const kept = (pieces: RegExp, start: string) => earlier.split(pieces).filter((piece) => piece.startsWith(start))
  lines.push(...(fresh ? [lead + fresh.conclusion] : kept(/\n/, lead)))
  sections.push(...(fresh ? [`${heading}\n${fresh.body}`] : kept(/^(?=## )/m, heading)))
}
const text = ['# Replication and calibration', lines.join('\n'), METHOD, ...sections].join('\n\n')
writeFileSync(page, await format(text, { ...(await resolveConfig(page)), parser: 'markdown' }))
