// node calls.ts WORKLOAD [FILE]: calls the built library again and again in one process, and prints each call's seconds.
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { DATA, WORKLOADS } from './workloads.ts'

const MOST_CALLS = 20
/** No call starts after this many seconds: the first warm one, and any later one. */
const PATIENCE = { first: 10, later: 3 }

const [name, file] = process.argv.slice(2)
const { call, data, spec, calls = MOST_CALLS } = WORKLOADS.find((workload) => workload.name === name)

async function repeat(work) {
  let spent = 0
  for (let done = 0; done < calls && spent < PATIENCE[done < 2 ? 'first' : 'later']; done++) {
    const started = performance.now()
    await work()
    const seconds = (performance.now() - started) / 1000
    console.log('seconds', seconds)
    spent += seconds
  }
}

async function throughLibrary() {
  const library = await import(new URL('../../out/main/library.js', import.meta.url).href)
  const inputs = data ? [library.tableOf(DATA[data]()), spec] : [spec]
  await repeat(() => library[call](...inputs))
}

/** From the choice of a model, with the data in a project, until the engine sends the estimate and the quick tests. */
async function throughEngine() {
  const { createService } = await import('../../src-main/engine/service.ts')
  const home = mkdtempSync(join(tmpdir(), 'wildly-bench-'))
  const service = createService(home)
  try {
    await service.api.importData(service.choose(file).handle, {})
    const [{ id }] = (await service.api.state()).project.analyses
    const answered = Promise.withResolvers()
    service.subscribe((event, _, progress) => {
      if (event === 'progress' && progress.soFar) answered.resolve()
    })
    await repeat(() => Promise.all([service.api.updateAnalysis(id, spec), answered.promise]))
  } finally {
    service.close()
    rmSync(home, { recursive: true, maxRetries: 5 })
  }
}

await (call === 'window' ? throughEngine() : throughLibrary())
console.log('megabytes', process.resourceUsage().maxRSS / 1024)
