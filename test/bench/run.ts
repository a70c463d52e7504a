// npm run bench [-- NAME...]: times the built library on generated data, beside any peer that is installed.
import { existsSync, mkdtempSync, rmSync } from 'node:fs'
import { availableParallelism, cpus, tmpdir } from 'node:os'
import { join } from 'node:path'
import { writeCsv } from './data.ts'
import { timePeer, timeWildly } from './measure.ts'
import { DATA, WORKLOADS } from './workloads.ts'

const folder = mkdtempSync(join(tmpdir(), 'wildly-bench-'))

function fileOf(data) {
  const path = join(folder, `${data}.csv`)
  if (!existsSync(path)) writeCsv(path, DATA[data]())
  return path
}

const shown = (value) => (value > 0 ? Number(value.toPrecision(value < 1 ? 2 : 3)).toLocaleString('en-US') : '')
const printRow = (...cells) => console.log(`| ${cells.join(' | ')} |`)

function printHeader(...names) {
  console.log()
  printRow(...names)
  printRow(...names.map((name) => (/^(Workload|Peer)$/.test(name) ? '---' : '--:')))
}

function reported(name, timing) {
  if (timing?.problem === undefined) return timing
  console.error(`${name} failed: ${timing.problem}`)
  process.exitCode = 1
  return timing
}

const timeOurs = ({ name, call, data }) => reported(name, timeWildly(name, call === 'window' && fileOf(data)))

function compare(workload) {
  const { name, data, peer } = workload
  const ours = timeOurs(workload)
  const theirs = reported(
    peer.name,
    timePeer(peer, name, () => fileOf(peer.data ?? data)),
  )
  const side = (state) => {
    const seconds = theirs?.[state] * (peer.times ?? 1)
    return [ours[state], seconds, seconds / ours[state]].map(shown)
  }
  printRow(
    name,
    theirs ? peer.name : `${peer.name} (not installed)`,
    ...side('warm'),
    ...side('cold'),
    shown(ours.megabytes),
  )
}

const names = process.argv.slice(2)
const chosen = WORKLOADS.filter(({ name }) => names.length === 0 || names.includes(name))
console.log(`${cpus()[0].model}, ${availableParallelism()} cores, Node ${process.versions.node}`)
try {
  printHeader('Workload', 'Peer', 'Warm (s)', 'Peer warm (s)', 'Ratio', 'Cold (s)', 'Peer cold (s)', 'Ratio', 'Peak MB')
  chosen.filter(({ peer }) => peer).forEach(compare)
  printHeader('Workload', 'Warm (s)', 'Cold (s)', 'Peak MB')
  for (const workload of chosen.filter(({ peer }) => !peer)) {
    const { warm, cold, megabytes } = timeOurs(workload)
    printRow(workload.name, ...[warm, cold, megabytes].map(shown))
  }
} finally {
  rmSync(folder, { recursive: true })
}
