import { spawnSync } from 'node:child_process'
import { fileURLToPath } from 'node:url'

const MOST_MILLISECONDS = 90_000

const here = (path) => fileURLToPath(new URL(path, import.meta.url))

/** A process's first call is cold, and the best of its later ones is warm. `problem` says why there was none. */
function timeCalls(program, options) {
  const { stdout, stderr, error } = spawnSync(program, options, { encoding: 'utf8', timeout: MOST_MILLISECONDS })
  const figures = (label) => [...(stdout ?? '').matchAll(new RegExp(`^${label} (\\S+)`, 'gm'))].map(([, text]) => +text)
  const [cold, ...later] = figures('seconds')
  return {
    cold,
    warm: later.length > 0 ? Math.min(...later) : undefined,
    megabytes: figures('megabytes')[0],
    problem: cold === undefined ? (error?.message ?? stderr) : undefined,
  }
}

export function timeWildly(workload, file) {
  return timeCalls(process.execPath, [here('calls.ts'), workload, ...(file ? [file] : [])])
}

/** `file` is asked for only if the peer is installed. */
export function timePeer({ name, language }, workload, file) {
  const { program, script, load } =
    language === 'R'
      ? { program: 'Rscript', script: 'peers.R', load: ['-e', `stopifnot(nzchar(system.file(package = '${name}')))`] }
      : { program: process.env.PYTHON ?? 'python3', script: 'peers.py', load: ['-c', `import ${name}`] }
  if (spawnSync(program, load).status !== 0) return undefined
  return timeCalls(program, [here(`peers/${script}`), workload, file()])
}
