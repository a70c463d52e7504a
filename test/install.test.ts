// Real installs are in scripts/check-install.ts. These are the parts that need no network.
import { spawnSync } from 'node:child_process'
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, it } from 'vitest'
import { missingPackages } from '../scripts/installed-packages.js'
import { temporaryFolder } from './main/engine/support.ts'

const root = join(import.meta.dirname, '..')
const read = (name) => readFileSync(join(root, name), 'utf8')

describe('installing', () => {
  it('finds what an old Node, an interruption or an update left out, and asks for no other machine’s binary', () => {
    const folder = temporaryFolder()
    const binary = { version: '1.0.0', optional: true, os: ['linux'], cpu: ['x64'] }
    const packages = {
      '': {},
      whole: { version: '1.0.0' },
      outdated: { version: '2.0.0' },
      absent: { version: '1.0.0' },
      glibc: { ...binary, libc: ['glibc'] },
      musl: { ...binary, libc: ['musl'] },
      windows: { ...binary, os: ['win32'] },
      extra: { version: '1.0.0', optional: true },
    }
    writeFileSync(join(folder, 'package-lock.json'), JSON.stringify({ packages }))
    for (const name of ['whole', 'outdated']) {
      mkdirSync(join(folder, name))
      writeFileSync(join(folder, name, 'package.json'), '{ "version": "1.0.0" }')
    }
    const missingOn = (os, cpu) => missingPackages(folder, { os, cpu, libc: 'glibc' })
    expect(missingOn('linux', 'x64')).toEqual(['outdated', 'absent', 'glibc'])
    expect(missingOn('win32', 'x64')).toEqual(['outdated', 'absent', 'windows'])
    expect(missingOn('linux', 'arm64')).toEqual(['outdated', 'absent'])
  })

  it('refuses a Node older than 20 in one line', () => {
    const pretend = 'data:text/javascript,Object.defineProperty(process.versions,"node",{value:"18.20.4"})'
    const script = join(root, 'scripts/install-if-missing.js')
    const { status, stderr } = spawnSync(process.execPath, ['--import', pretend, script], { encoding: 'utf8' })
    expect([status, stderr]).toEqual([1, expect.stringMatching(/^Wildly needs Node 20 .*18\.20\.4.*\n$/)])
  })

  it('tells npm 10 in the lockfile not to compile SQLite', () => {
    const locked = JSON.parse(read('package-lock.json')).packages['node_modules/better-sqlite3']
    expect(locked.gypfile, 'npm drops "gypfile": false when it rewrites the lockfile. Put it back.').toBe(false)
  })

  it('cites the version that it installs', () => {
    expect(/^version: (.*)$/m.exec(read('CITATION.cff'))[1]).toBe(JSON.parse(read('package.json')).version)
  })
})
