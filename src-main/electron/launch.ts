import { spawn } from 'node:child_process'
import { existsSync, readFileSync, statSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, join, resolve } from 'node:path'
import { hasDisplay } from '../browser/open-browser.ts'
import { builtFile } from '../engine/installation.ts'
import { onFile } from '../engine/project/storage-errors.ts'

/** A failure sooner than this is a failure to start, such as a sandbox that the system forbids. */
const START_UP_MS = 10_000

/** Found without loading the package, which would try to download what is missing. */
function electronBinary(): string | undefined {
  // The desktop app's own command runs on that binary.
  if (process.versions.electron) return process.execPath
  try {
    const folder = dirname(createRequire(import.meta.url).resolve('electron/package.json'))
    const binary = join(folder, 'dist', readFileSync(join(folder, 'path.txt'), 'utf8'))
    return existsSync(binary) ? binary : undefined
  } catch {
    return undefined
  }
}

/** Resolves when the window closes, with the reason if it never opened. */
async function runDesktop(file: string | undefined): Promise<string | undefined> {
  const binary = electronBinary()
  if (!hasDisplay()) return 'There is no display for the desktop window'
  if (!binary) return 'The Electron binary is not installed'
  const started = Date.now()
  // Editors built on Electron leave this set in their terminals, and it would turn the binary into Node.
  const env = { ...process.env, ELECTRON_RUN_AS_NODE: undefined }
  const script = builtFile('main', 'electron-main.js')
  // An installed app knows its script, and would take it for a file to open.
  const args = [...(/app\.asar[\\/]/.test(script) ? [] : [script]), ...(file ? [resolve(file)] : [])]
  const child = spawn(binary, args, { stdio: 'inherit', env })
  const code = await new Promise((exited) => child.on('exit', exited).on('error', exited))
  if (code === 0) return undefined
  if (Date.now() - started < START_UP_MS) return 'The desktop window could not start'
  process.exitCode = 1
  return undefined
}

/** Opens the desktop window or, where that cannot be had, the same window in a browser. */
export async function launchDesktop(file?: string): Promise<void> {
  if (file !== undefined) onFile(file, () => statSync(file))
  const obstacle = await runDesktop(file)
  if (!obstacle) return
  process.stderr.write(`${obstacle}, so Wildly runs in your browser instead.\n`)
  const { runServer } = await import('../browser/serve.ts')
  await runServer({ file, open: true })
}
