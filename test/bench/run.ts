// npm run bench [-- NAME...]: times the built command line on generated data, beside any peer that is installed.
import { mkdtempSync, rmSync } from 'node:fs'
import { availableParallelism, cpus, tmpdir } from 'node:os'
import { join } from 'node:path'
import { lazy } from '../../src-core/numerics/memo.ts'
import { regressorNames, writeContinuous, writeEarnings, writePanel } from './data.ts'
import { timePeer, timeWildly } from './measure.ts'

const REPEATS = 5
const PEER_REPEATS = 3
const LAB_REPS = 400_000
const folder = mkdtempSync(join(tmpdir(), 'wildly-bench-'))

function file(name, write, ...shape) {
  return lazy(() => {
    write(join(folder, name), ...shape)
    return join(folder, name)
  })
}

const small = file('small.csv', writeContinuous, 2000, 50, 1)
const wide = file('wide.csv', writeContinuous, 1e6, 1000, 10)
const earnings = file('earnings.csv', writeEarnings, 547_518)
const tenTimes = file('earnings-10.csv', writeEarnings, 5_475_180)
const panel = file('panel.csv', writePanel, 100_000, 5)

const CONTROLS = 'age + age2 + ed1 + ed2 + ed3 + ed4 | state + year'
const EARNINGS = ['--model', `y ~ treat + ${CONTROLS}`, '--cluster', 'state', '--param', 'treat']
const PANEL = ['--model', 'y ~ x1 + x2 | person + year', '--cluster', 'person', '--param', 'x1']
const continuous = (count) => ['--model', `y ~ ${regressorNames(count).join(' + ')}`, '--cluster', 'g', '--param', 'x1']
const wcr = (draws) => ['--methods', 'wcr', '--draws', String(draws)]
const words = (text) => text.split(' ')

/** A peer's `baseline`, used when it is not installed, is its time on two cores of a 2026 cloud machine. */
const WORKLOADS = [
  {
    name: 'W1',
    data: small,
    options: [...continuous(1), ...wcr(99_999)],
    peer: { name: 'fwildclusterboot', language: 'R', baseline: 1.5 },
  },
  {
    name: 'W2',
    data: earnings,
    options: [...EARNINGS, ...wcr(99_999)],
    peer: { name: 'fwildclusterboot', language: 'R', baseline: 9.6 },
  },
  {
    name: 'W3',
    data: wide,
    options: [...continuous(10), ...wcr(9999)],
    peer: { name: 'wildboottest', language: 'Python', baseline: 15.5 },
  },
  {
    name: 'W4',
    data: earnings,
    options: [...EARNINGS, '--methods', 'cv2,cv3'],
    peer: { name: 'summclust', language: 'R', baseline: 8.2 },
  },
  {
    name: 'W5',
    command: 'simulate',
    options: words(
      `--design continuous --clusters 50 --rows 2000 --sizes gamma=4 --rho-x 0.5 --rho-e 0.05 --methods wcr --reps ${LAB_REPS}`,
    ),
    peer: { name: 'fwildclusterboot', language: 'R', baseline: 1 / 113, times: LAB_REPS, data: small },
  },
  { name: 'usual-methods', data: earnings, options: EARNINGS },
  { name: 'ten-times-rows', data: tenTimes, options: [...EARNINGS, ...wcr(99_999)] },
  { name: 'ten-times-draws', data: earnings, options: [...EARNINGS, ...wcr(999_999)] },
  { name: 'many-clusters', data: panel, options: [...PANEL, ...wcr(9999)] },
  { name: 'many-clusters-more-draws', data: panel, options: [...PANEL, ...wcr(49_999)], repeats: 1 },
  { name: 'design-check', command: 'check', data: earnings, options: [...EARNINGS, '--time', 'year'] },
  {
    name: 'placebo',
    command: 'placebo',
    data: earnings,
    options: [
      '--model',
      `y ~ ${CONTROLS}`,
      ...words('--cluster state --time year --treated 10 --start 1985:1995 --methods cv1,cv1-gstar,wcr,wcu'),
    ],
  },
]

function compareWithPeer({ name, data, peer }, seconds) {
  if (!peer) return ['', '', '']
  const measured = timePeer(peer.language, name, (peer.data ?? data)(), PEER_REPEATS)
  const theirs = (measured ?? peer.baseline) * (peer.times ?? 1)
  return [
    measured ? peer.name : `${peer.name} (not installed: stated baseline)`,
    theirs.toPrecision(4),
    (theirs / seconds).toFixed(0),
  ]
}

const chosen = process.argv.slice(2)
console.log(`${cpus()[0].model}, ${availableParallelism()} cores, Node ${process.versions.node}\n`)
console.log(
  '| Workload | Compute (s) | Whole command (s) | Peak MB | Peer | Peer (s) | Ratio |\n|---|--:|--:|--:|---|--:|--:|',
)
try {
  for (const workload of WORKLOADS.filter(({ name }) => chosen.length === 0 || chosen.includes(name))) {
    const { name, command = 'test', data, options, repeats = command === 'test' ? REPEATS : 3 } = workload
    const { compute, whole, megabytes } = timeWildly([command, ...(data ? [data()] : []), ...options], repeats)
    console.log(
      `| ${[name, compute.toFixed(3), whole.toFixed(2), megabytes.toFixed(0), ...compareWithPeer(workload, compute)].join(' | ')} |`,
    )
  }
} finally {
  rmSync(folder, { recursive: true })
}
