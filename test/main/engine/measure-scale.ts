// Times a project of generated data with 20 columns: `npx node test/main/engine/measure-scale.ts [ROWS]`.
import { appendFileSync, mkdtempSync, rmSync, statSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { setTimeout } from 'node:timers/promises'
import seedrandom from 'seedrandom'
import { createService } from '../../../src-main/engine/service.ts'

const BATCH = 100_000
const rows = Number(process.argv[2] ?? 1_000_000)
const controls = Array.from({ length: 15 }, (_, index) => `x${index}`)
const model = {
  outcome: 'y',
  regressors: ['law', ...controls.slice(0, 6)],
  param: ['law'],
  fixedEffects: ['state', 'year'],
  cluster: ['state'],
  methods: ['cv1', 'wcr'],
}

/** One batch of rows, repeated: the work does not depend on the values. */
function writeData(path) {
  const random = seedrandom('scale')
  const line = () => {
    const state = Math.floor(50 * random() ** 2)
    const year = 2000 + Math.floor(20 * random())
    const measures = ['y', ...controls].map(() => (10 * random()).toFixed(3))
    return `${state},${year},r${state % 7},${Number(state % 3 === 0 && year > 2009)},${measures}\n`
  }
  const batch = Array.from({ length: BATCH }, line).join('')
  writeFileSync(path, `state,year,region,law,y,${controls}\n`)
  for (let written = 0; written < rows; written += BATCH) appendFileSync(path, batch)
}

async function timed(name, work) {
  const started = performance.now()
  await work()
  const seconds = (performance.now() - started) / 1000
  const megabytes = process.resourceUsage().maxRSS / 1024
  console.log(`${name.padEnd(28)} ${seconds.toFixed(2).padStart(6)} s, peak memory ${Math.round(megabytes)} MB`)
}

const home = mkdtempSync(join(tmpdir(), 'wildly-scale-'))
const { api, choose, close } = createService(home)
try {
  const csv = join(home, 'data.csv')
  writeData(csv)
  await timed('Import', () => api.importData(choose(csv).handle, {}))
  const { location, analyses, data } = (await api.state()).project
  const test = `test:${analyses[0].id}`
  const analyse = async (draft) => {
    await api.updateAnalysis(analyses[0].id, draft)
    while ((await api.state()).runs[test].running) await setTimeout(5)
    const { failure } = (await api.state()).runs[test]
    if (failure) throw new Error(failure.problem)
  }
  const view = (start) => api.rows({ start, count: 50, columns: data.columns.map(({ name }) => name) })
  await view(0)
  await timed('Jump to the middle', () => view(rows / 2))
  await timed('First analysis', () => analyse(model))
  await timed('Change the null', () => analyse({ ...model, null: 0.1 }))
  await api.closeProject()
  await timed('Reopen, with the result', () => api.openProject(choose(location).handle).then(() => api.saved(test)))
  console.log(`CSV ${Math.round(statSync(csv).size / 1e6)} MB, project ${Math.round(statSync(location).size / 1e6)} MB`)
} finally {
  close()
  rmSync(home, { recursive: true })
}
