import { ESLint } from 'eslint'
import ts from 'typescript-eslint'
import { expect, it } from 'vitest'

const eslint = new ESLint({
  overrideConfig: ts.configs.disableTypeChecked,
  ruleFilter: ({ ruleId }) => ruleId.startsWith('no-restricted'),
})

it.each([
  ['src-core/model/a.ts', "import '../data/table.ts'", 0],
  ['src-core/data/a.ts', "import '../model/formula.ts'", 1],
  ['src-core/inference/wild/a.ts', "await import('../../report/format.ts')", 1],
  ['src-core/report/a.ts', "import 'node:fs'", 1],
  ['src-main/engine/a.ts', "import 'node:fs'", 0],
  ['src-main/engine/a.ts', "import 'electron'", 1],
  ['src-main/engine/a.ts', "import 'node:https'", 1],
  ['src-main/files/a.ts', "await import('net')", 1],
  ['src-main/electron/a.ts', "await globalThis.fetch('x')", 1],
  ['src-renderer/a.ts', "import '../src-core/inference/methods.ts'", 1],
  ['src-renderer/a.ts', "new WebSocket('x')", 1],
])('in %s, %s breaks %i rules', async (filePath, code, count) => {
  const [{ messages }] = await eslint.lintText(code, { filePath })
  expect(messages.map(({ ruleId }) => ruleId)).toEqual(Array(count).fill(expect.stringMatching(/^no-restricted/)))
})
