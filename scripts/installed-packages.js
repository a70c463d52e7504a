// Runs before the project's own Node exists, so it is plain JavaScript.
import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'

export const thisMachine = () => ({
  os: process.platform,
  cpu: process.arch,
  libc: process.platform === 'linux' && !process.report.getReport().header.glibcVersionRuntime ? 'musl' : 'glibc',
})

export const ownNode = (root) => join(root, 'node_modules/node/bin', process.platform === 'win32' ? 'node.exe' : 'node')

function readJson(path) {
  try {
    return JSON.parse(readFileSync(path, 'utf8'))
  } catch {
    return undefined
  }
}

/** npm calls a package optional when it holds one machine's binary, but on that machine the build needs it. */
function isNeeded({ optional, os, cpu, libc }, machine) {
  if (!optional) return true
  return Boolean(os?.includes(machine.os) && cpu?.includes(machine.cpu) && (!libc || libc.includes(machine.libc)))
}

/** The lockfile's packages that this machine needs, and that are absent or of another version. */
export function missingPackages(root, machine = thisMachine()) {
  const { packages } = JSON.parse(readFileSync(join(root, 'package-lock.json'), 'utf8'))
  return Object.entries(packages)
    .filter(([folder, locked]) => folder !== '' && isNeeded(locked, machine))
    .filter(([folder, { version }]) => readJson(join(root, folder, 'package.json'))?.version !== version)
    .map(([folder]) => folder)
}

/** npm writes this file last. Without it, any package may be half unpacked. */
export const installFinished = (root) => existsSync(join(root, 'node_modules/.package-lock.json'))
