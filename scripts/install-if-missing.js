// Runs before the project's own Node exists, so it is plain JavaScript for Node 20.
import { spawnSync } from 'node:child_process'
import { existsSync, readFileSync } from 'node:fs'

const root = new URL('..', import.meta.url)
const { dependencies, devDependencies } = JSON.parse(readFileSync(new URL('package.json', root), 'utf8'))
const needed = Object.keys({ ...dependencies, ...devDependencies }).map((name) => `${name}/package.json`)

if (![...needed, 'node/bin/node'].every((file) => existsSync(new URL(`node_modules/${file}`, root)))) {
  console.error('Installing the dependencies. This needs the network, once.')
  // npm would warn of each package that needs a newer Node, though they all run on the project's own.
  const install = 'npm ci --include=dev --no-audit --no-fund --loglevel=error'
  const { status } = spawnSync(install, { cwd: root, shell: true, stdio: 'inherit' })
  process.exitCode = status ?? 1
}
