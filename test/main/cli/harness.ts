import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { afterAll, expect } from 'vitest'
import { runProgram } from '../../../src-main/cli/program.ts'
import { panelRows } from '../../core/report/fixtures.ts'

export const FOLDER = mkdtempSync(join(tmpdir(), 'wildly-cli-'))
afterAll(() => rmSync(FOLDER, { recursive: true }))

export function fileWith(name: string, content: string | Uint8Array): string {
  writeFileSync(join(FOLDER, name), content)
  return join(FOLDER, name)
}

const rows = panelRows()
const line = (values: unknown[]) =>
  values.map((value) => (typeof value === 'string' ? `"${value.replaceAll('"', '""')}"` : value)).join(',')
export const PANEL_CSV = `${[Object.keys(rows[0]), ...rows.map(Object.values)].map(line).join('\n')}\n`
export const PANEL_FILE = fileWith('panel.csv', PANEL_CSV)

export const MODEL = ['--model', 'y ~ law + x | state + year', '--cluster', 'state']
export const ANALYSIS = [PANEL_FILE, ...MODEL, '--param', 'law', '--draws', '199']

export async function wildly(...args: string[]) {
  const output = { stdout: '', stderr: '' }
  const stream = (name: keyof typeof output) => ({
    write: (chunk: string | Uint8Array) => (output[name] += Buffer.from(chunk).toString()),
  })
  const code = await runProgram(args, { stdout: stream('stdout'), stderr: stream('stderr') })
  return { code, ...output }
}

export async function wildlyJson(...args: string[]) {
  const { code, stdout, stderr } = await wildly(...args, '--format', 'json', '--threads', '1')
  expect(code, stderr).toBe(0)
  return JSON.parse(stdout)
}
