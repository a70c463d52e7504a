// node calls.ts WORKLOAD [FILE]: calls the built library again and again in one process, and prints each call's seconds.
import { setTimeout } from 'node:timers/promises'
import { startServer } from './server.ts'
import { DATA, WORKLOADS } from './workloads.ts'

const MOST_CALLS = 20
/** No call starts after this many seconds: the first warm one, and any later one. */
const PATIENCE = { first: 12, later: 6 }

/** The time that a quick user takes to fill in the model. */
const CHOOSING_MS = 3000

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
  console.log('megabytes', process.resourceUsage().maxRSS / 1024)
}

/** From the choice of a model, with the data in a project, until the window has the estimate and the quick tests. */
async function throughWindow() {
  const { engine, upload, close } = await startServer()
  try {
    await engine.importData(await upload(file), {})
    const [{ id }] = (await engine.state()).project.analyses
    const answered = Promise.withResolvers()
    engine.on('progress', (_, progress) => progress.soFar && answered.resolve())
    await setTimeout(CHOOSING_MS)
    await repeat(() => Promise.all([engine.updateAnalysis(id, spec), answered.promise]))
  } finally {
    await close()
  }
}

await (call === 'window' ? throughWindow() : throughLibrary())
