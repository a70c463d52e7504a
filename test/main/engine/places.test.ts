import * as fs from 'node:fs'
import { homedir } from 'node:os'
import { dirname, join, sep } from 'node:path'
import { afterEach, describe, expect, it, vi } from 'vitest'
import { isWritable } from '../../../src-main/engine/disk.ts'
import { chosenPlace, placeForProject } from '../../../src-main/engine/places.ts'
import { removeFolder } from './remove-folder.ts'
import {
  copyOfFixture,
  filesHolding,
  fileWith,
  openFixture,
  panelCsv,
  startEngine,
  temporaryFolder,
} from './support.ts'

vi.mock('node:fs', async (original) => {
  const real = await original()
  const realpathSync = Object.assign((path) => real.realpathSync(path), { native: vi.fn(real.realpathSync.native) })
  return { ...real, openSync: vi.fn(real.openSync), realpathSync }
})
const realFs = await vi.importActual('node:fs')

afterEach(() => {
  vi.resetAllMocks()
  vi.unstubAllEnvs()
})

/** As under a Windows access list: `access` sees nothing wrong, and opening to write fails. */
function refuseWrites(place, code = 'EPERM') {
  fs.openSync.mockImplementation((path, flags, mode) => {
    if (flags !== 'r' && (path + sep).startsWith(place + sep)) throw Object.assign(new Error(code), { code })
    return realFs.openSync(path, flags, mode)
  })
}

function setTemporaryFolder(folder) {
  for (const name of ['TMPDIR', 'TEMP', 'TMP']) vi.stubEnv(name, folder)
}

/** An engine, and a data file that does not count as temporary. */
function withDataFile() {
  const started = startEngine()
  const path = fileWith('panel.csv', panelCsv())
  const other = temporaryFolder()
  setTemporaryFolder(temporaryFolder())
  return { ...started, folder: dirname(path), other, handle: started.handleOf(path) }
}

describe('the folder of a new project', () => {
  it('is that of the data, and the probe leaves nothing there', () => {
    const { service, handle, folder } = withDataFile()
    expect(service.placeProject(handle)).toEqual({ folder, reason: 'beside-data' })
    expect(fs.readdirSync(folder)).toEqual(['panel.csv'])
  })

  it('is Wildly’s own for data on a read-only share, with that reason', async () => {
    const { service, engine, handle, folder, home } = withDataFile()
    refuseWrites(folder)
    expect(service.placeProject(handle)).toEqual({ folder: home, reason: 'read-only' })
    await engine.importData(handle, {})
    expect((await engine.state()).project.location).toBe(join(home, 'panel.wildly'))
  })

  it('is the one that the user chose, and no other gets the data', async () => {
    const { service, engine, handle, folder, other, home } = withDataFile()
    refuseWrites(folder)
    expect(() => service.placeProject(handle, folder)).toThrow(/read-only/)
    expect(service.placeProject(handle, other)).toEqual({ folder: other, reason: 'chosen' })
    expect((await engine.previewImport(handle, {})).folder).toBe(other)
    await engine.importData(handle, {})
    expect(filesHolding(other, 'Zanzibar')).toEqual([join(other, 'panel.wildly')])
    expect(filesHolding(home, 'Zanzibar')).toEqual([])
  })

  it('does not move once it has been shown', async () => {
    const { service, engine, handle, folder } = withDataFile()
    service.placeProject(handle)
    refuseWrites(folder)
    expect((await engine.previewImport(handle, {})).folder).toBe(folder)
  })

  it('does not move for a full disk', () => {
    const folder = temporaryFolder()
    refuseWrites(folder, 'ENOSPC')
    expect(isWritable(folder)).toBe(true)
  })

  it('is not a temporary folder that the system knows by its short name', () => {
    const path = fileWith('panel.csv', '')
    const short = temporaryFolder()
    setTemporaryFolder(short)
    fs.realpathSync.native.mockImplementation((given) => (given === short ? dirname(path) : given))
    expect(placeForProject({ path, uploaded: false }, 'home')).toEqual({ folder: 'home', reason: 'temporary' })
  })

  it('can be typed or pasted, and a mistake is explained', () => {
    const folder = temporaryFolder()
    expect(chosenPlace(` "${folder}" `).folder).toBe(folder)
    for (const name of ['HOME', 'USERPROFILE']) vi.stubEnv(name, folder)
    expect(chosenPlace('~').folder).toBe(homedir())
    for (const relative of ['', 'Research']) expect(() => chosenPlace(relative)).toThrow(/not the full path/)
    for (const path of [join(folder, 'absent'), fileWith('a.csv', '')]) {
      expect(() => chosenPlace(path)).toThrow(/There is no folder/)
    }
  })
})

it.each([
  ['file', (path) => path],
  ['folder', dirname],
])('a project opens to read when an access list protects its %s', async (_name, protectedPart) => {
  const { engine, open } = startEngine()
  const path = await copyOfFixture()
  refuseWrites(protectedPart(path))
  await open(path)
  expect((await engine.state()).project.readOnly).toBe(true)
})

// Windows fails by itself, and macOS has no /proc to ask.
it.runIf(process.platform === 'linux')('a test fails if it removes the folder of an open project', async () => {
  const { path } = await openFixture()
  expect(() => removeFolder(dirname(path))).toThrow(/Still open: .*panel\.wildly/)
  fs.mkdirSync(dirname(path))
})
