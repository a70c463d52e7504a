// Measures joins in the engine: node test/main/engine/measure-join.ts ROWS
import { appendFileSync, mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { setTimeout } from 'node:timers/promises'
import { createService } from '../../../src-main/engine/service.ts'

const rows = Number(process.argv[2] ?? 1e6)
const folder = mkdtempSync(join(tmpdir(), 'wildly-join-'))

function csv(name, header, count, line) {
  const path = join(folder, name)
  appendFileSync(path, `${header}\n`)
  for (let start = 0; start < count; start += 1e5) {
    appendFileSync(
      path,
      Array.from({ length: Math.min(1e5, count - start) }, (_, i) => `${line(start + i)}\n`).join(''),
    )
  }
  return path
}

const cpuSeconds = () => (process.cpuUsage().user + process.cpuUsage().system) / 1e6

async function measure(name, work) {
  const before = cpuSeconds()
  const result = await work()
  const peak = Math.round(process.resourceUsage().maxRSS / 1024)
  console.log(`${name}: ${(cpuSeconds() - before).toFixed(1)} s of CPU, peak so far ${peak} MB`)
  return result
}

const idOf = (row) => 1e9 + 37 * row
const cellOf = (row) => `s${row % 50},${2000 + (Math.floor(row / 50) % 20)}`
const people = csv('people.csv', 'id,state,year,y', rows, (row) => `${idOf(row)},${cellOf(row)},${(row * 31) % 97}`)
const laws = csv('laws.csv', 'state,year,law', 1000, (row) => `${cellOf(row)},${Number(row % 50 < 20 && row >= 500)}`)
const scores = csv('scores.csv', 'id,x', rows, (row) => `${idOf((row * 7919) % rows)},${row % 89}`)

const service = createService(folder)
const { api } = service
const steps = []

async function joinFile(path, keys) {
  const { id, fileName } = await api.addTable(service.choose(path).handle, {})
  steps.push({ type: 'join', table: id, file: fileName, on: keys.map((key) => ({ column: key, other: key })) })
  console.log((await measure(`Join ${fileName}`, () => api.setSteps([...steps], 'Add join'))).join(' '))
}

try {
  await measure('Import', () => api.importData(service.choose(people).handle, {}))
  await joinFile(laws, ['state', 'year'])
  await joinFile(scores, ['id'])
  await measure('Analysis on both', async () => {
    const model = { outcome: 'y', regressors: ['law', 'x'], param: ['law'], fixedEffects: ['state', 'year'] }
    const id = await api.addAnalysis({ ...model, cluster: ['state'], methods: ['cv1'] })
    while ((await api.state()).runs[`test:${id}`].running) await setTimeout(100)
    console.log(`n = ${(await api.saved(`test:${id}`)).item.result.n}`)
  })
} finally {
  service.close()
  rmSync(folder, { recursive: true })
}
