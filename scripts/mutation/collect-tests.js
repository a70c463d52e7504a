// Stands in for `vitest` in the test files: the same `expect`, with tests that are listed and not yet run.
import { readFileSync } from 'node:fs'
import { registerHooks } from 'node:module'
import { pathToFileURL } from 'node:url'
import { format } from 'node:util'

export * from 'vitest'

const tests = []
const titles = []

/** Fills in `%s` and `$field` as Vitest does, near enough to recognise the test. */
function titleFor(template, values) {
  const places = template.match(/%[sdifjoO]/g) ?? []
  const filled = format(template, ...values.slice(0, places.length))
  return filled.replace(/\$(\w+)/g, (written, field) => values[0]?.[field] ?? written)
}

/** Tests under `runIf` need another program, and are left out. */
function withEach(declare) {
  const each = (cases) => (template, body) => {
    for (const item of cases) {
      const values = cases.every(Array.isArray) ? item : [item]
      declare(titleFor(template, values), () => body(...values))
    }
  }
  return Object.assign(declare, { each, runIf: () => () => {} })
}

export const describe = withEach((title, body) => {
  titles.push(title)
  body()
  titles.pop()
})
export const test = withEach((title, run) => {
  tests.push({ file: titles[0], name: [...titles, title].join(' > '), run })
})
export const it = test

registerHooks({
  resolve(specifier, context, next) {
    const isStoodIn = specifier === 'vitest' && context.parentURL?.endsWith('.ts')
    const resolved = next(isStoodIn ? import.meta.url : specifier, context)
    return specifier.endsWith('.json') ? { ...resolved, importAttributes: { type: 'json' } } : resolved
  },
})

/** Mocks and hooks work only under Vitest itself. */
const NEEDS_VITEST = /import \{[^}]*\b(vi|(before|after)(All|Each))\b[^}]*\} from 'vitest'/

export async function collectTests(files) {
  for (const file of files) {
    if (NEEDS_VITEST.test(readFileSync(file, 'utf8'))) continue
    titles.push(file)
    await import(pathToFileURL(file).href)
    titles.pop()
  }
  return tests
}
