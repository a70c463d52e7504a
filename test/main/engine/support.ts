import { mkdtempSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { copyFile } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { onTestFinished, vi } from 'vitest'
import { realPath } from '../../../src-main/engine/disk.ts'
import { attachPort } from '../../../src-main/engine/port.ts'
import { createService } from '../../../src-main/engine/service.ts'
import { EngineClient } from '../../../src-renderer/host/engine-client.ts'
import { removeFolder } from './remove-folder.ts'

/** The panel below as a project of format 1, with the step `big = y * 1000`, one analysis and its result. */
export const FIXTURE = join(import.meta.dirname, 'format-1.wildly')

export const MODEL = {
  outcome: 'y',
  regressors: ['treated', 'x'],
  param: ['treated'],
  fixedEffects: ['year'],
  cluster: ['state'],
  time: 'year',
  methods: ['cv1', 'wcr'],
  draws: 199,
}

/** 12 states over 8 years; the first four are treated from 2004. `secret` marks the file's bytes. */
export function panelCsv({ effect = 1, perCell = 2, secret = 'Zanzibar' } = {}) {
  const lines = ['state,year,treated,x,y,note']
  for (let row = 0; row < 96 * perCell; row++) {
    const state = row % 12
    const year = 2000 + (Math.floor(row / 12) % 8)
    const treated = state < 4 && year >= 2004 ? 1 : 0
    const x = ((row * 37) % 101) / 100
    const y = effect * treated + x + ((row * row * 13 + state * 7) % 89) / 50
    lines.push(`s${state},${year},${treated},${x},${y.toFixed(4)},${secret}${row % 3}`)
  }
  return lines.join('\n')
}

const folders = []

/** Hooks run last to first, so one hook from a test's first folder removes them all after its engines have closed. */
export function temporaryFolder() {
  if (folders.length === 0) onTestFinished(() => folders.splice(0).forEach(removeFolder))
  const folder = realPath(mkdtempSync(join(tmpdir(), 'wildly-test-')))
  folders.push(folder)
  return folder
}

export function fileWith(name, content) {
  const path = join(temporaryFolder(), name)
  writeFileSync(path, content)
  return path
}

export async function copyOfFixture() {
  const path = join(temporaryFolder(), 'panel.wildly')
  await copyFile(FIXTURE, path)
  return path
}

export function filesUnder(folder) {
  const entries = readdirSync(folder, { recursive: true, withFileTypes: true })
  return entries.filter((entry) => entry.isFile()).map((entry) => join(entry.parentPath, entry.name))
}

export function filesHolding(folder, text) {
  return filesUnder(folder).filter((path) => !path.endsWith('-lock') && readFileSync(path).includes(text))
}

export const until = (condition) => vi.waitUntil(condition, { timeout: 100_000, interval: 10 })

/** The state once no job is running. */
export function settled(engine) {
  return until(async () => {
    const state = await engine.state()
    return Object.values(state.runs).every((run) => !run.running) && state
  })
}

/** A real engine, reached as the page reaches it: through the port, with every message encoded and checked. */
export function startEngine(home = temporaryFolder()) {
  const service = createService(home)
  onTestFinished(() => service.close())
  const client = new EngineClient()
  const listeners = {}
  attachPort(service, {
    send: (message) => listeners.page(message),
    onMessage: (engine) => Object.assign(listeners, { engine }),
    refuse: () => client.giveUp(),
  })
  client.attach({
    send: (message) => listeners.engine(message),
    onMessage: (page) => Object.assign(listeners, { page }),
  })
  const { engine } = client
  const handleOf = (path) => service.choose(path).handle
  return { service, engine, home, handleOf, open: (path) => engine.openProject(handleOf(path)) }
}

export async function openFixture() {
  const started = startEngine()
  const path = await copyOfFixture()
  await started.open(path)
  const [{ id }] = (await started.engine.state()).project.analyses
  return { ...started, path, id, test: `test:${id}` }
}
