import { spawnSync } from 'node:child_process'
import { fileURLToPath } from 'node:url'

const here = (path) => fileURLToPath(new URL(path, import.meta.url))
const REPORT_MEMORY = 'data:text/javascript,process.on("exit",()=>console.error("peak",process.resourceUsage().maxRSS))'
const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1]

/** Medians over fresh processes, so that each is a user's first run. */
export function timeWildly(options, repeats) {
  const runs = Array.from({ length: repeats }, () => {
    const started = performance.now()
    const command = [
      '--import',
      REPORT_MEMORY,
      here('../../bin/wildly.js'),
      ...options,
      '--timings',
      '--format',
      'json',
    ]
    const { status, stdout, stderr } = spawnSync(process.execPath, command, { encoding: 'utf8', maxBuffer: 2 ** 30 })
    const whole = (performance.now() - started) / 1000
    if (status !== 0) throw new Error(`wildly ${options.join(' ')} failed:\n${stderr}`)
    const peaks = [...stderr.matchAll(/peak (\d+)/g)].map(([, kilobytes]) => kilobytes / 1024)
    return { whole, compute: JSON.parse(stdout).seconds.compute, megabytes: Math.max(...peaks) }
  })
  return Object.fromEntries(Object.keys(runs[0]).map((key) => [key, median(runs.map((run) => run[key]))]))
}

/** Undefined when the peer is not installed. */
export function timePeer(language, workload, file, repeats) {
  const [program, script] = language === 'R' ? ['Rscript', 'peers.R'] : [process.env.PYTHON ?? 'python3', 'peers.py']
  const seconds = []
  while (seconds.length < repeats) {
    const { stdout } = spawnSync(program, [here(`peers/${script}`), workload, file], { encoding: 'utf8' })
    const printed = /^seconds (\S+)/m.exec(stdout ?? '')
    if (!printed) return undefined
    seconds.push(Number(printed[1]))
  }
  return median(seconds)
}
