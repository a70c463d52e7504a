import { REFERENCES } from '../../src-core/contract/references.ts'
import { paragraph } from '../../src-core/report/writers/text.ts'

function listing(entries: readonly (readonly [id: string, text: string])[]): string {
  const width = Math.max(...entries.map(([id]) => id.length)) + 2
  return entries.map(([id, text]) => `${paragraph(text, id.padEnd(width))}\n`).join('')
}

export async function listMethods(): Promise<string> {
  const { METHOD_INFO } = await import('../../src-core/inference/methods.ts')
  return listing(
    METHOD_INFO.map(({ id, label, explanation, source }) => [
      id,
      `${label}. ${explanation} See ${REFERENCES[source.reference].short}.`,
    ]),
  )
}

export async function listPresets(): Promise<string> {
  const { EXPERIMENTS } = await import('../../src-core/simulation/experiments.ts')
  return listing(EXPERIMENTS.map(({ id, paper, exhibit, title }) => [id, `${paper}, ${exhibit}: ${title}`]))
}
