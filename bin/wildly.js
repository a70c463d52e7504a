#!/usr/bin/env node
// Plain JavaScript that Node 20 can run. SQLite's binding crashes there, so the program moves to the project's Node.
import { spawn } from 'node:child_process'
import { existsSync } from 'node:fs'
import { createRequire } from 'node:module'
import { constants } from 'node:os'
import { dirname, join } from 'node:path'
import { fileURLToPath } from 'node:url'

const NODE_MAJOR = 24
const program = new URL('../out/main/cli.js', import.meta.url)

function stop(message) {
  process.stderr.write(`${message}\n`)
  process.exit(2)
}

function projectNode() {
  try {
    const folder = dirname(createRequire(import.meta.url).resolve('node/package.json'))
    const binary = join(folder, 'bin', process.platform === 'win32' ? 'node.exe' : 'node')
    return existsSync(binary) ? binary : undefined
  } catch {
    return undefined
  }
}

function runWith(node) {
  // Node parses every certificate at start-up when this is set, and Wildly makes no connection that needs one.
  const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined }
  const child = spawn(node, [fileURLToPath(program), ...process.argv.slice(2)], { stdio: 'inherit', env })
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => child.kill(signal))
  child.on('error', (error) => stop(`Wildly could not start its own Node (${error.message}). Install Wildly again.`))
  child.on('exit', (code, signal) => process.exit(code ?? 128 + constants.signals[signal]))
}

if (!existsSync(program)) stop('Wildly has not been built. Run "npm run build" in its folder.')
if (Number.parseInt(process.versions.node) >= NODE_MAJOR) {
  await import(program)
} else {
  runWith(
    projectNode() ??
      stop(
        `Wildly needs Node ${NODE_MAJOR}, this is Node ${process.versions.node}, and its own copy is not installed. ` +
          `Allow the install script of the package "node" and install Wildly again, or switch to Node ${NODE_MAJOR}.`,
      ),
  )
}
