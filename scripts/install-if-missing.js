// Runs before the project's own Node exists, so it is plain JavaScript.
import { spawnSync } from 'node:child_process'
import { existsSync } from 'node:fs'
import { delimiter, dirname } from 'node:path'
import { fileURLToPath } from 'node:url'
import { installFinished, missingPackages, ownNode } from './installed-packages.js'

const OLDEST_NODE = 20
const root = fileURLToPath(new URL('..', import.meta.url))
// The log level hides a warning for each package that wants a newer Node: they all run on the project's own.
const QUIET = ['--no-audit', '--no-fund', '--loglevel=error']
// npm 10 ignores `allowScripts`, and would start a compiler. No package but `node` needs its script.
const INSTALL = ['--ignore-scripts', '--include=dev', '--include=optional', '--prefer-offline', ...QUIET]

function stop(message) {
  console.error(message)
  process.exit(1)
}

function npm(node, ...args) {
  const program = process.env.npm_execpath ?? ''
  const options = { cwd: root, stdio: ['ignore', process.stderr, process.stderr] }
  // This finds the Node where npm is started by name. On Windows that would pick the Node beside npm instead.
  process.env.PATH = dirname(node) + delimiter + process.env.PATH
  const { status } = program.endsWith('npm-cli.js')
    ? spawnSync(node, [program, ...args], options)
    : spawnSync(`npm ${args.join(' ')}`, { ...options, shell: true })
  if (status !== 0) stop('The dependencies could not be installed. Check the network, and run the command again.')
}

function install() {
  console.error('Installing the dependencies. This needs the network, once.')
  if (!installFinished(root) || !existsSync(ownNode(root))) npm(process.execPath, 'ci', ...INSTALL)
  const fetchOwnNode = () => {
    if (!existsSync(ownNode(root))) npm(process.execPath, 'rebuild', 'node', '--ignore-scripts=false', ...QUIET)
  }
  fetchOwnNode()
  // npm silently leaves out a binary that declares a newer Node than npm runs on, so it runs again on the project's.
  if (missingPackages(root).length > 0) npm(ownNode(root), 'install', '--no-save', ...INSTALL)
  // That may have replaced the package `node` itself.
  fetchOwnNode()
  const [missing] = missingPackages(root)
  if (missing) stop(`npm did not install ${missing}. Delete the folder node_modules, and run the command again.`)
}

if (Number.parseInt(process.versions.node) < OLDEST_NODE) {
  stop(`Wildly needs Node ${OLDEST_NODE} or later, and this is Node ${process.versions.node}. Install a newer one.`)
}
if (!installFinished(root) || !existsSync(ownNode(root)) || missingPackages(root).length > 0) install()
