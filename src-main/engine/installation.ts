import { extname, join } from 'node:path'
import manifest from '../../package.json' with { type: 'json' }

export const VERSION: string = manifest.version

// This module is two folders below the root both as source and when built.
const here = import.meta.dirname
const runsFromSource = extname(import.meta.filename) === '.ts'

export function builtFile(...path: string[]): string {
  return join(here, '..', '..', 'out', ...path)
}

export function workerFile(name: 'job-worker' | 'pool-worker' | 'helper-worker'): string {
  if (runsFromSource) return join(here, 'threads', `${name}.ts`)
  // An installer keeps the workers outside its archive, where a thread can load them.
  return join(here, `${name}.js`).replace(/app\.asar(?=[\\/])/, 'app.asar.unpacked')
}
