// All tests, on a finished build: the engine's with Vitest, then the window's with Playwright.
import { spawnSync } from 'node:child_process'
import { join } from 'node:path'
import { findBrowser } from './find-browser.ts'

const browser = findBrowser()
// Tests start many threads and processes from the source; with the cache, each file is compiled once.
const compileCache = join(import.meta.dirname, '../node_modules/.cache/node')
const env = { ...process.env, WILDLY_CHROMIUM: browser, NODE_COMPILE_CACHE: compileCache }
const passes = (command: string) => spawnSync(command, { shell: true, stdio: 'inherit', env }).status === 0

const enginePasses = passes('vitest run')
if (!browser) {
  console.error(
    'No browser could be found or installed. Install Chrome or Chromium, or set WILDLY_CHROMIUM to its path.',
  )
}
const windowPasses = browser !== undefined && passes('playwright test')
if (spawnSync('pdflatex', ['--version']).error) {
  console.error('pdflatex is optional and was not found, so the exported LaTeX was checked as text but not compiled.')
}
process.exitCode = enginePasses && windowPasses ? 0 : 1
