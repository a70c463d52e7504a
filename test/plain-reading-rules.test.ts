import { ESLint } from 'eslint'
import ts from 'typescript-eslint'
import { expect, it } from 'vitest'
import { plainReading } from '../scripts/plain-reading-rules.js'

const eslint = new ESLint({
  overrideConfig: [ts.configs.disableTypeChecked],
  ruleFilter: ({ ruleId }) => ruleId in plainReading[0].rules,
})

async function brokenBy(code, filePath = 'src-core/model/a.ts') {
  const [{ messages }] = await eslint.lintText(code, { filePath })
  return messages.map(({ ruleId }) => ruleId)
}

it.each([
  'a = 1; b += 2; c++',
  'for (i = 0, j = 1; i < 3; i++, j *= 2) f(i)',
  'for (i = 0; i < 3; i += 2) f(i)',
  '[a[i], a[j]] = [a[j], a[i]]',
  'const [low, high] = interval',
  'const [first, second] = [...found]',
])('allows %s', async (code) => expect(await brokenBy(code)).toEqual([]))

it.each([
  ['a = b = 0', 'plain/no-nested-assignment'],
  ['a[i++] = 0', 'plain/no-nested-assignment'],
  ['const f = () => (held ??= g())', 'plain/no-nested-assignment'],
  ['for (; (a = f()); ) g()', 'plain/no-nested-assignment'],
  ['const [a, b] = [f(), 0]', 'plain/no-unrelated-tuple'],
  ['[a, b] = [b, a + b]', 'plain/no-unrelated-tuple'],
])('refuses %s', async (code, rule) => expect(await brokenBy(code)).toEqual([rule]))

it('refuses a long function in the source, and not in a test', async () => {
  const code = `function f() {\n${'g()\n'.repeat(60)}}`
  expect(await brokenBy(code)).toEqual(['max-lines-per-function'])
  expect(await brokenBy(code, 'test/a.test.ts')).toEqual([])
})

it('lets an event handler be one assignment', async () => {
  expect(await brokenBy('<button onclick={() => (open = true)}>Open</button>', 'src-renderer/A.svelte')).toEqual([])
})
