import { readdirSync, readFileSync, readlinkSync, rmSync } from 'node:fs'

/** A process or descriptor may be gone by the time it is read, and only Linux has /proc. */
function orNone(read) {
  try {
    return read()
  } catch {
    return []
  }
}

function thisProcessAndDescendants() {
  const pids = orNone(() => readdirSync('/proc')).filter((name) => /^\d+$/.test(name))
  const parentOf = (pid) => orNone(() => /.*\) \S (\d+)/s.exec(readFileSync(`/proc/${pid}/stat`, 'utf8')))[1]
  const children = Object.groupBy(pids, parentOf)
  const family = (pid) => [pid, ...(children[pid] ?? []).flatMap(family)]
  return family(process.pid)
}

const openFiles = (pid) =>
  orNone(() => readdirSync(`/proc/${pid}/fd`)).flatMap((fd) => orNone(() => readlinkSync(`/proc/${pid}/fd/${fd}`)))

/** Fails on Linux where Windows would: when a file in the folder is still open. */
export function removeFolder(folder) {
  const open = thisProcessAndDescendants()
    .flatMap(openFiles)
    .filter((path) => path.startsWith(`${folder}/`))
  rmSync(folder, { recursive: true, force: true, maxRetries: 5 })
  if (open.length > 0) throw new Error(`Windows could not remove this folder. Still open: ${open.join(', ')}`)
}
