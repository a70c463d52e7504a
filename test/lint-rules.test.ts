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
  ['src-core/contract/a.ts', "import './message.ts'", 0],
  ['src-core/contract/results/a.ts', "import '../../data/table.ts'", 1],
  ['src-core/contract/spec.ts', "import type { A } from '../inference/methods.ts'", 1],
  ['src-core/contract/result.ts', "export * from '../report/model.ts'", 1],
  ['src-core/contract/a.ts', "import '../spec/specs.ts'", 1],
  ['src-core/contract/a.ts', "import '../port/engine-api.ts'", 1],
  ['src-core/model/a.ts', "import '../linear/frame.ts'", 1],
  ['src-core/inference/a.ts', "import '../estimators/estimators.ts'", 1],
  ['src-core/estimators/least-squares/a.ts', "import '../../linear/frame.ts'", 0],
  ['src-core/estimators/a.ts', "import '../spec/specs.ts'", 1],
  ['src-core/review/a.ts', "import '../analysis/analyse.ts'", 1],
  ['src-core/analysis/a.ts', "import '../estimators/estimators.ts'", 0],
  ['src-core/analysis/a.ts', "import type { Frame } from '../linear/frame.ts'", 1],
  ['src-core/report/tables/a.ts', "import '../../linear/design.ts'", 1],
  ['src-core/report/a.ts', "import 'node:fs'", 1],
  ['src-main/engine/a.ts', "import 'node:fs'", 0],
  ['src-main/engine/a.ts', "import 'electron'", 1],
  ['src-main/engine/a.ts', "import 'node:https'", 1],
  ['src-main/files/a.ts', "await import('net')", 1],
  ['src-main/electron/a.ts', "await globalThis.fetch('x')", 1],
  ['src-renderer/a.ts', "import '../src-core/inference/methods.ts'", 1],
  ['src-renderer/a.ts', "new WebSocket('x')", 1],
  ['test/a.test.ts', 'fc.assert(property)', 1],
  ['test/a.test.ts', 'await fc.assert(property)', 0],
])('in %s, %s breaks %i rules', async (filePath, code, count) => {
  const [{ messages }] = await eslint.lintText(code, { filePath })
  expect(messages.map(({ ruleId }) => ruleId)).toEqual(Array(count).fill(expect.stringMatching(/^no-restricted/)))
})

it.each(['src-core/model/a.ts', 'src-main/engine/a.ts', 'src-renderer/A.svelte'])(
  'holds %s to plain reading',
  async (path) => {
    const { rules } = await eslint.calculateConfigForFile(path)
    expect(rules).toMatchObject({ 'plain/no-nested-assignment': [2], 'plain/no-unrelated-tuple': [2] })
  },
)
