// The lint rules see our own source. These see what ships, with the libraries bundled into it.
import { execFileSync } from 'node:child_process'
import { readdirSync, readFileSync } from 'node:fs'
import { pathToFileURL } from 'node:url'
import { describe, expect, it } from 'vitest'
import { builtFile } from '../../src-main/engine/installation.ts'

const IMPORT = /(?:\bfrom|\bimport|require)\s*\(?\s*["']([^"'\s]+)["']/g
const isNetwork = (name) => /^(node:)?(https?|http2|net|tls|dgram|dns)$/.test(name)

function modulesBehind(file, found = new Set()) {
  for (const [, name] of readFileSync(builtFile('main', file), 'utf8').matchAll(IMPORT)) {
    if (found.has(name)) continue
    found.add(name)
    if (/^\.\/.*-[\w-]{8}\.js$/.test(name)) modulesBehind(name, found)
  }
  return [...found]
}

describe('the build', () => {
  it.each(['electron-main', 'engine-process', 'job-worker', 'pool-worker', 'helper-worker', 'library'])(
    'of %s reaches no network module',
    (entry) => expect(modulesBehind(`${entry}.js`).filter(isNetwork)).toEqual([]),
  )

  it('of the command line reaches one, for `wildly serve`, which shows that the search works', () => {
    expect(modulesBehind('cli.js')).toContain('node:http')
  })

  it('has no chunk that fails to load, however rarely it is needed', () => {
    const entries = /^(cli|electron-main|engine-process|job-worker)\.js$/
    const chunks = readdirSync(builtFile('main')).filter((name) => name.endsWith('.js') && !entries.test(name))
    const imports = chunks.map((name) => `await import(${JSON.stringify(pathToFileURL(builtFile('main', name)))})`)
    const input = [...imports, 'console.log("loaded")'].join('\n')
    expect(execFileSync(process.execPath, ['--input-type=module'], { input, encoding: 'utf8' })).toBe('loaded\n')
  })
})
