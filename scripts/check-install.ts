// Installs Wildly outside the checkout, as a clone, from `npm pack` and from a git URL, and uses each.
// Run it after a build. With --all it also installs from git with this machine's own npm, which takes another build.
// With --quick it tries only the tarball on the oldest Node, which takes no build.
import assert from 'node:assert/strict'
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { cpSync, existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { createInterface } from 'node:readline'
import { pathToFileURL } from 'node:url'
import { bareMachine, run, thisMachine, type Machine } from './install-check-machines.ts'

const root = join(import.meta.dirname, '..')
const work = mkdtempSync(join(tmpdir(), 'wildly-install-'))
const host = thisMachine(join(work, 'home'))

// The treated clusters' mean is 6 and the others' is 2.5.
const CSV = 'g,d,y\n1,0,1\n1,0,2\n2,0,2\n2,0,3\n3,0,3\n3,0,4\n4,1,4\n4,1,7\n5,1,5\n5,1,6\n6,1,6\n6,1,8\n'
const ESTIMATE = 3.5
const LIBRARY_USE = `
import { analyse, readDataFile, simulate } from 'wildly'
const { table } = await readDataFile('data.csv')
const result = analyse(table, { outcome: 'y', regressors: ['d'], param: ['d'], cluster: ['g'] })
const { runs } = await simulate({ design: 'continuous', clusters: 8, reps: 200, methods: ['cv1'] }, { threads: 2 })
// @ts-expect-error: a result has no such field, and the compiler must know it.
result.absent
console.log(JSON.stringify({ estimate: result.estimate, reps: runs[0].reps }))
`

async function tarball(): Promise<string> {
  return join(work, await run(host, root, 'npm', 'pack', '--silent', '--ignore-scripts', '--pack-destination', work))
}

/** A repository of the working tree as it stands, so that uncommitted changes are checked too. */
async function makeRepository(): Promise<string> {
  const repository = join(work, 'repository')
  const git = (...args: string[]) => run(host, repository, 'git', ...args)
  const files = await run(host, root, 'git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard')
  for (const file of files.split('\0')) {
    if (file && existsSync(join(root, file))) cpSync(join(root, file), join(repository, file))
  }
  await git('init', '--quiet')
  await git('add', '.')
  await git('-c', 'user.name=check', '-c', 'user.email=check@localhost', 'commit', '--quiet', '-m', 'Check')
  return repository
}

/** Runs a command that serves the window, loads the page, and stops it. Returns the exit code. */
async function checkWindow(env: Machine, cwd: string, command: string, ...args: string[]): Promise<unknown> {
  const server = spawn(command, args, { cwd, env, stdio: ['ignore', 'pipe', 'inherit'], detached: true })
  const closed = once(server, 'close')
  let address: string | undefined
  for await (const line of createInterface(server.stdout)) {
    address = /Wildly is at (http:\S+)/.exec(line)?.[1]
    if (address) break
  }
  assert.ok(address && server.pid, `${command} printed no address`)
  server.stdout.resume()
  try {
    assert.match(await (await fetch(address)).text(), /<title>Wildly/)
  } finally {
    // npm does not pass a signal on through its shell, so it goes to the whole group.
    process.kill(command === 'npm' ? -server.pid : server.pid, 'SIGTERM')
  }
  return (await closed)[0]
}

async function report(machine: Machine, what: string): Promise<void> {
  const [node, npm] = await Promise.all(['node', 'npm'].map((tool) => run(machine, work, tool, '-v')))
  console.log(`Node ${node}, npm ${npm}: ${what}.`)
}

async function checkPackage(machine: Machine, name: string, source: string): Promise<void> {
  const folder = mkdtempSync(join(work, `${name}-`))
  const here = (command: string, ...args: string[]) => run(machine, folder, command, ...args)
  const files = { 'package.json': '{ "type": "module" }', 'data.csv': CSV, 'use.ts': LIBRARY_USE }
  for (const [file, content] of Object.entries(files)) writeFileSync(join(folder, file), content)
  cpSync(join(root, 'test/main/engine/format-1.wildly'), join(folder, 'project.wildly'))
  await here('npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', source)

  const wildly = join(folder, 'node_modules/.bin/wildly')
  const json = async (...args: string[]) => JSON.parse(await here(wildly, ...args, '--format', 'json'))
  const tested = await json(
    'test',
    'data.csv',
    '--model',
    'y ~ d',
    '--cluster',
    'g',
    '--param',
    'd',
    '--methods',
    'wcr',
  )
  assert.ok(Math.abs(tested.estimate - ESTIMATE) < 1e-12 && tested.tests.wcr.p > 0)
  assert.equal((await json('describe', 'project.wildly')).rows, 192, 'SQLite loads')
  assert.equal(await checkWindow(machine, folder, wildly, 'serve'), 0)

  const compiler = join(root, 'node_modules/typescript/bin/tsc')
  await here(process.execPath, compiler, '--strict', '--module', 'nodenext', 'use.ts')
  assert.deepEqual(JSON.parse(await here('node', 'use.js')), { estimate: tested.estimate, reps: 200 })
  await report(machine, `installed from ${name}, the command line, window and library work`)
}

async function checkClone(machine: Machine, repository: string): Promise<void> {
  const folder = join(work, 'clone')
  mkdirSync(folder)
  const here = (command: string, ...args: string[]) => run(machine, folder, command, ...args)
  await here('git', 'clone', '--quiet', repository, '.')
  await checkWindow(machine, folder, 'npm', 'start')

  // As an old Node leaves the folder: without the bundler's binary, which the test runner needs too.
  rmSync(join(folder, 'node_modules/vite/node_modules/@rolldown'), { recursive: true })
  await here('npm', 'run', 'pretest')
  await here('npm', 'exec', '--call', 'vitest run test/install.test.ts')
  assert.equal(await here('git', 'status', '--porcelain'), '', 'installing changes no tracked file')
  await report(machine, 'in a clone, npm start works, a half-installed folder heals, and tests run')
}

async function startChecks(): Promise<Promise<void>[]> {
  const [bare, packed] = await Promise.all([bareMachine(host, join(work, 'tools')), tarball()])
  if (process.argv.includes('--quick')) return [checkPackage(bare, 'tarball', packed)]
  const repository = await makeRepository()
  const gitUrl = `git+${pathToFileURL(repository).href}`
  return [
    checkClone(bare, repository),
    checkPackage(bare, 'git', gitUrl),
    checkPackage(host, 'tarball', packed).then(() => checkPackage(bare, 'tarball', packed)),
    ...(process.argv.includes('--all') ? [checkPackage(host, 'git', gitUrl)] : []),
  ]
}

try {
  const outcomes = await Promise.allSettled(await startChecks())
  const failures = outcomes.filter((outcome) => outcome.status === 'rejected')
  for (const { reason } of failures) console.error(reason)
  process.exitCode = failures.length > 0 ? 1 : 0
} finally {
  rmSync(work, { recursive: true, force: true })
}
