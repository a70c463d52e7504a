import Database from 'better-sqlite3'
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { chmodSync, existsSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { describe, expect, it, onTestFinished } from 'vitest'
import { valueOfReply } from '../../../src-core/port/wire.ts'
import { readProject } from '../../../src-main/engine/project/read-project.ts'
import {
  copyOfFixture,
  filesHolding,
  fileWith,
  FIXTURE,
  MODEL,
  openFixture,
  panelCsv,
  settled,
  startEngine,
  temporaryFolder,
} from './support.ts'

const LARGE_DRAFT = { where: 'x'.repeat(1_000_000) }
const namesIn = ({ project }) => project.analyses.map(({ name }) => name)

/** With `fileBytes`, the system refuses to let any file grow beyond that, as a full disk does. */
async function openInChild(path, { home = temporaryFolder(), fileBytes = 0, unprivileged = false } = {}) {
  const command = [process.execPath, join(import.meta.dirname, 'engine-child.ts'), home]
  if (fileBytes) command.unshift('sh', '-c', `ulimit -f ${Math.ceil(fileBytes / 512)}; exec "$@"`, 'sh')
  const child = spawn(command[0], command.slice(1), { stdio: ['ignore', 'inherit', 'inherit', 'ipc'] })
  const exited = once(child, 'exit')
  const kill = () => (child.kill('SIGKILL'), exited)
  onTestFinished(kill)
  const call = async (...message) => {
    child.send(message)
    const died = exited.then(() => Promise.reject(new Error('The process died.')))
    return valueOfReply((await Promise.race([once(child, 'message'), died]))[0])
  }
  if (unprivileged) await call('dropPrivileges')
  await call('openProject', await call('choose', path))
  return { call, kill, home }
}

describe('killing the process', () => {
  it('in the middle of a write loses only that write', async () => {
    const path = await copyOfFixture()
    const { call } = await openInChild(path)
    await call('addAnalysis', {}, 'Saved')
    const before = readFileSync(path)
    await call('dieInNextTransaction')
    await expect(call('addAnalysis', LARGE_DRAFT, 'Half-written')).rejects.toThrow('died')
    expect(readFileSync(path).equals(before)).toBe(false)

    const { engine, open } = startEngine()
    await open(path)
    const state = await engine.state()
    expect(namesIn(state)).toEqual(['Main model', 'Saved'])
    expect(state.project.notice).toMatch(/did not close properly/)
    expect(readFileSync(path).equals(before)).toBe(true)
  })

  it('before an added file is used erases that file at the next opening', async () => {
    const path = await copyOfFixture()
    const { call, kill } = await openInChild(path)
    await call('addTable', await call('choose', fileWith('more.csv', panelCsv({ secret: 'Timbuktu' }))), {})
    await kill()
    expect(filesHolding(dirname(path), 'Timbuktu')).toEqual([path])
    await startEngine().open(path)
    expect(filesHolding(dirname(path), 'Timbuktu')).toEqual([])
  })

  it('while data are being replaced keeps the old data, and the next start removes the half-written file', async () => {
    const path = await copyOfFixture()
    const { call, home } = await openInChild(path)
    await call('dieDuringImport')
    const newer = await call('choose', fileWith('newer.csv', panelCsv({ perCell: 3 })))
    await expect(call('replaceData', newer, {})).rejects.toThrow('died')
    expect(readdirSync(dirname(path)).join()).toContain('.wildly-partial')

    const { engine, open } = startEngine(home)
    await open(path)
    expect((await engine.state()).project.data.rows).toBe(192)
    await engine.closeProject()
    expect(readdirSync(dirname(path))).toEqual(['panel.wildly'])
  })
})

describe('migrating a project of format 1', () => {
  function contentsOf(path) {
    const database = new Database(path)
    const all = (sql) => database.prepare(sql).all()
    const format = database.pragma('user_version', { simple: true })
    const kept = [all('SELECT * FROM chunks'), all("SELECT * FROM records WHERE key != 'document' ORDER BY key")]
    database.close()
    return { format, kept }
  }

  it('happens with the first change, and keeps the data, steps, analyses and results', async () => {
    const { engine, path, open } = await openFixture()
    const before = await engine.state()
    await engine.closeProject()
    expect(readFileSync(path).equals(readFileSync(FIXTURE))).toBe(true)
    const { kept } = contentsOf(path)

    await open(path)
    await engine.addAnalysis({}, 'New')
    await engine.closeProject()
    expect(contentsOf(path)).toEqual({ format: 2, kept })
    await open(path)
    const { project, runs } = await engine.state()
    expect(project).toMatchObject({ steps: before.project.steps, data: before.project.data })
    expect([project.analyses[0], runs]).toEqual([before.project.analyses[0], before.runs])
  })

  it('is undone to the byte by a kill', async () => {
    const path = await copyOfFixture()
    const { call } = await openInChild(path)
    await call('dieInNextTransaction')
    await expect(call('addAnalysis', LARGE_DRAFT)).rejects.toThrow('died')
    expect(readFileSync(path).equals(readFileSync(FIXTURE))).toBe(false)
    readProject(path).close()
    expect(readFileSync(path).equals(readFileSync(FIXTURE))).toBe(true)
  })

  // Windows has no limit on the size of a file.
  it.skipIf(process.platform === 'win32')('leaves it open and as it was when the disk is full', async () => {
    const path = await copyOfFixture()
    const { call } = await openInChild(path, { fileBytes: statSync(path).size })
    await expect(call('addAnalysis')).rejects.toThrow(/disk is full/)
    expect(namesIn(await call('state'))).toEqual(['Main model'])
    expect(readFileSync(path).equals(readFileSync(FIXTURE))).toBe(true)
  })
})

// Windows has neither a limit on file size nor permission bits on folders.
describe.skipIf(process.platform === 'win32')('a disk that refuses', () => {
  it('for lack of space changes nothing, and work goes on', async () => {
    const path = await copyOfFixture()
    const { call, kill } = await openInChild(path, { fileBytes: statSync(path).size + 100_000 })
    await expect(call('addAnalysis', LARGE_DRAFT, 'Too large')).rejects.toThrow(/disk is full.*Free some space/)
    const newer = await call('choose', fileWith('newer.csv', panelCsv({ perCell: 300 })))
    await expect(call('replaceData', newer, {})).rejects.toThrow(/disk is full/)
    expect((await call('state')).project).toMatchObject({ data: { rows: 192 }, analyses: [{ name: 'Main model' }] })
    await call('addAnalysis', {}, 'Small')
    await kill()

    const { engine, open } = startEngine()
    await open(path)
    expect(namesIn(await engine.state())).toEqual(['Main model', 'Small'])
    expect(readdirSync(dirname(path))).toEqual(['panel.wildly', 'panel.wildly-lock'])
  })

  it('in a read-only folder opens the project to read, and Save As carries on elsewhere', async () => {
    const path = await copyOfFixture()
    const writable = temporaryFolder()
    chmodSync(writable, 0o777)
    chmodSync(path, 0o644)
    chmodSync(dirname(path), 0o555)
    onTestFinished(() => chmodSync(dirname(path), 0o700))
    const { call } = await openInChild(path, { home: writable, unprivileged: true })
    expect((await call('state')).project).toMatchObject({ readOnly: true, notice: expect.stringMatching(/Save As/) })
    await expect(call('addAnalysis')).rejects.toThrow(/read-only.*Save As/)
    await expect(call('saveAs', join(dirname(path), 'other.wildly'))).rejects.toThrow(/not allowed/)

    await call('saveAs', join(writable, 'mine.wildly'))
    await call('addAnalysis', {}, 'Mine')
    const state = await call('state')
    expect([state.project.name, state.project.readOnly, namesIn(state)]).toEqual([
      'mine',
      false,
      ['Main model', 'Mine'],
    ])
  })

  it('because the open project was deleted says so, and Save As rescues it', async () => {
    const { engine, service, path } = await openFixture()
    rmSync(path)
    await expect(engine.addAnalysis()).rejects.toThrow(/moved, renamed or deleted.*Save As/)
    await service.saveAs(path)
    await engine.addAnalysis({}, 'After')
    const saved = readProject(path)
    expect(saved.table.column('year').values[191]).toBe(2007)
    saved.close()
  })
})

describe('a project that is open elsewhere', () => {
  it('is refused until that process ends, though it can be read', async () => {
    const path = await copyOfFixture()
    const other = await openInChild(path)
    const { engine, service, open } = await openFixture()
    await expect(open(path)).rejects.toThrow(/already open in another Wildly window/)
    await expect(service.saveAs(path)).rejects.toThrow(/already open/)
    const read = readProject(path)
    expect(read.table.rows).toBe(192)
    read.close()

    await other.kill()
    await open(path)
    expect((await engine.state()).project.location).toBe(path)
  })
})

describe('an import that does not finish', () => {
  it('leaves the open project and the folders as they were', async () => {
    const { engine, handleOf, home, path } = await openFixture()
    const before = await engine.state()
    const bytes = readFileSync(path)
    const truncated = fileWith('cut.dta', '<stata_dta><header><release>118</release>')
    await expect(engine.replaceData(handleOf(truncated), {})).rejects.toMatchObject({ failure: { kind: 'user' } })

    const handle = handleOf(fileWith('new.csv', panelCsv({ perCell: 300, secret: 'Timbuktu' })))
    engine.on('importProgress', () => void engine.cancelImport(handle))
    await expect(engine.importData(handle, {})).rejects.toMatchObject({ failure: { kind: 'cancelled' } })

    expect(await engine.state()).toEqual(before)
    expect(readFileSync(path).equals(bytes)).toBe(true)
    expect(readdirSync(home).filter((name) => !name.startsWith('.'))).toEqual([])
    expect(readdirSync(dirname(path))).toEqual(['panel.wildly', 'panel.wildly-lock'])
  })
})

describe('replacing the data', () => {
  it('keeps the steps and analyses, reruns them, and erases the old data', async () => {
    const { engine, handleOf, path, id, test } = await openFixture()
    await engine.updateAnalysis(id, { ...MODEL, outcome: 'big' })
    await settled(engine)
    const before = (await engine.saved(test)).item.result.estimate
    expect(filesHolding(dirname(path), 'Zanzibar')).toEqual([path])

    await engine.replaceData(handleOf(fileWith('newer.csv', panelCsv({ effect: 3, secret: 'Timbuktu' }))), {})
    const { project, runs } = await settled(engine)
    expect([project.data.fileName, project.location, runs[test].saved.stale]).toEqual(['newer.csv', path, false])
    expect((await engine.saved(test)).item.result.estimate).toBeCloseTo(before + 2000, 6)
    expect(filesHolding(dirname(path), 'Zanzibar')).toEqual([])
    expect(existsSync(`${path}-journal`)).toBe(false)
  })

  it('leaves no result behind when an analysis is deleted before anything else is saved', async () => {
    const { engine, handleOf, path, id, test } = await openFixture()
    // The broken step keeps the analysis from running again, which would be a save.
    await engine.replaceData(handleOf(fileWith('renamed.csv', panelCsv().replace(',y,', ',wage,'))), {})
    expect(filesHolding(dirname(path), test)).toEqual([path])
    await engine.deleteAnalysis(id)
    expect(filesHolding(dirname(path), test)).toEqual([])
  })

  it('marks a step whose column is gone, and runs nothing until it is removed', async () => {
    const { engine, handleOf, test } = await openFixture()
    await engine.replaceData(handleOf(fileWith('renamed.csv', panelCsv().replace(',y,', ',wage,'))), {})
    const { project, runs } = await settled(engine)
    expect(project.data.brokenStep).toMatchObject({ index: 0, failure: { problem: expect.stringContaining('"y"') } })
    expect(runs[test].saved.stale).toBe(true)
    await expect(engine.run(test, {})).rejects.toThrow(/big = y \* 1000.*Correct or remove it/)

    await engine.setSteps([{ type: 'compute', name: 'y', expression: 'wage' }], 'Mend')
    expect((await settled(engine)).runs[test]).toMatchObject({ saved: { stale: false } })
  })
})
