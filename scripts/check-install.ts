// Installs Wildly outside the checkout, from `npm pack` and from a git URL, and does the main job with each.
// It uses the machine's own Node and npm, as a user would. Run it after a build.
import assert from 'node:assert/strict'
import { execFileSync, spawn } from 'node:child_process'
import { once } from 'node:events'
import { cpSync, existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { delimiter, join } from 'node:path'
import { createInterface } from 'node:readline'
import { pathToFileURL } from 'node:url'

const root = join(import.meta.dirname, '..')
const work = mkdtempSync(join(tmpdir(), 'wildly-install-'))
const machinePath = (process.env.PATH ?? '')
  .split(delimiter)
  .filter((folder) => !/node_modules[\\/]\.bin$/.test(folder))
const inherited = Object.entries(process.env).filter(
  ([name]) => !/^npm_(package|lifecycle|config_local_prefix)/.test(name),
)
const env = { ...Object.fromEntries(inherited), PATH: machinePath.join(delimiter), WILDLY_HOME: join(work, 'home') }

const run = (cwd: string, command: string, ...args: string[]) =>
  execFileSync(command, args, { cwd, env, encoding: 'utf8', stdio: 'pipe', maxBuffer: 2 ** 26 })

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

function tarball(): string {
  return join(work, run(root, 'npm', 'pack', '--silent', '--ignore-scripts', '--pack-destination', work).trim())
}

/** A repository of the working tree as it stands, so that uncommitted changes are checked too. */
function gitUrl(): string {
  const repository = join(work, 'repository')
  const files = run(root, 'git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard').split('\0')
  for (const file of files) if (file && existsSync(join(root, file))) cpSync(join(root, file), join(repository, file))
  run(repository, 'git', 'init', '--quiet')
  run(repository, 'git', 'add', '.')
  run(
    repository,
    'git',
    '-c',
    'user.name=check',
    '-c',
    'user.email=check@localhost',
    'commit',
    '--quiet',
    '-m',
    'Check',
  )
  return `git+${pathToFileURL(repository).href}`
}

async function checkWindow(wildly: string): Promise<void> {
  const server = spawn(wildly, ['serve'], { env, stdio: ['ignore', 'pipe', 'inherit'] })
  const exited = once(server, 'exit')
  try {
    const [line] = await Promise.race([once(createInterface(server.stdout), 'line'), exited])
    const page = await fetch(/http:\S+/.exec(String(line))?.[0] ?? assert.fail('wildly serve printed no address'))
    assert.match(await page.text(), /<title>Wildly/)
  } finally {
    server.kill()
  }
  assert.deepEqual(await exited, [0, null])
}

async function check(name: string, source: string): Promise<void> {
  const folder = join(work, name)
  mkdirSync(folder)
  const files = { 'package.json': '{ "type": "module" }', 'data.csv': CSV, 'use.ts': LIBRARY_USE }
  for (const [file, content] of Object.entries(files)) writeFileSync(join(folder, file), content)
  cpSync(join(root, 'test/main/engine/format-1.wildly'), join(folder, 'project.wildly'))
  run(folder, 'npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', source)

  const wildly = join(folder, 'node_modules/.bin/wildly')
  const json = (...args: string[]) => JSON.parse(run(folder, wildly, ...args, '--format', 'json'))
  const tested = json('test', 'data.csv', '--model', 'y ~ d', '--cluster', 'g', '--param', 'd', '--methods', 'wcr')
  assert.ok(Math.abs(tested.estimate - ESTIMATE) < 1e-12 && tested.tests.wcr.p > 0)
  assert.equal(json('describe', 'project.wildly').rows, 192, 'SQLite loads')
  await checkWindow(wildly)

  run(folder, 'node', join(root, 'node_modules/typescript/bin/tsc'), '--strict', '--module', 'nodenext', 'use.ts')
  assert.deepEqual(JSON.parse(run(folder, 'node', 'use.js')), { estimate: tested.estimate, reps: 200 })
  console.log(
    `Installed from ${name}: command line, window and library work on Node ${run(folder, 'node', '-v').trim()}.`,
  )
}

try {
  await check('tarball', tarball())
  await check('git', gitUrl())
} finally {
  rmSync(work, { recursive: true, force: true })
}
