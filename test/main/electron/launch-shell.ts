import { EventEmitter } from 'node:events'
import { readFileSync } from 'node:fs'
import { compileFunction } from 'node:vm'
import { onTestFinished, vi } from 'vitest'
import { builtFile } from '../../../src-main/engine/installation.ts'
import { connect } from '../../../src-renderer/host/connect.ts'
import { temporaryFolder, until } from '../engine/support.ts'
import { createStandIn } from './stand-in.ts'

/** Runs the built main script against a stand-in for Electron. */
export async function launchShell({ file, command, switches = [], first, home = temporaryFolder() } = {}) {
  const standIn = createStandIn({ first, home, switches })
  const main = builtFile('main', 'electron-main.js')
  const { argv } = process
  process.argv = ['electron', '--a-switch', ...switches, main, ...(command ?? (file ? [file] : []))]
  vi.stubEnv('WILDLY_HOME', home)
  vi.resetModules()
  vi.doMock('electron', () => standIn.electron)
  await import(main).finally(() => Object.assign(process, { argv }))
  if (!first && !command) await until(() => standIn.seen.windows[0]?.response)
  onTestFinished(async () => {
    standIn.electron.app.quit()
    await until(() => standIn.seen.utilities.every(({ child }) => child.exitCode !== null || child.signalCode))
  })
  return { ...standIn, home }
}

/** Loads or reloads the page: the built preload, as a sandbox runs it, and then the page's own host code. */
export function loadPage({ seen }) {
  const [browserWindow] = seen.windows
  const { webContents, options } = browserWindow
  browserWindow.ports?.forEach((port) => port.close())
  browserWindow.ports = []
  webContents.emit('did-navigate')

  const listeners = []
  const window = {
    addEventListener: (_name, listener) => listeners.push(listener),
    postMessage(data, _origin, ports) {
      browserWindow.ports.push(...ports)
      setImmediate(() => listeners.forEach((listener) => listener({ source: window, data, ports })))
    },
  }
  browserWindow.renderer = Object.assign(new EventEmitter(), {
    invoke: async (channel, ...args) =>
      structuredClone(
        await seen.handlers.get(channel)({ senderFrame: webContents.mainFrame }, ...structuredClone(args)),
      ),
  })
  const modules = {
    electron: {
      ipcRenderer: browserWindow.renderer,
      contextBridge: { exposeInMainWorld: (name, api) => Object.assign(window, { [name]: api }) },
      webUtils: { getPathForFile: (file) => file.pathOnDisk ?? '' },
    },
  }
  const preload = compileFunction(readFileSync(options.webPreferences.preload, 'utf8'), ['require', 'window'])
  preload((name) => modules[name], window)
  vi.stubGlobal('window', window)
  return connect()
}
