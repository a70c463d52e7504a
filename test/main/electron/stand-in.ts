// The part of Electron's main-process API that the shell uses, with its documented rules about what must come before
// and after `ready`. Utility processes are real child processes, and ports are real message ports.
import { fork } from 'node:child_process'
import { EventEmitter } from 'node:events'
import { statSync } from 'node:fs'
import { join } from 'node:path'
import { MessageChannel } from 'node:worker_threads'
import { vi } from 'vitest'
import { PortMain, relayPorts } from './ports.ts'

const withSpies = (target, ...names) => Object.assign(target, Object.fromEntries(names.map((name) => [name, vi.fn()])))

/** Emits an event that listeners can prevent, and tells whether one did. */
export function isPrevented(emitter, name, details = {}, ...args) {
  const preventDefault = vi.fn()
  emitter.emit(name, { ...details, preventDefault }, ...args)
  return preventDefault.mock.calls.length > 0
}

function forkUtility(file) {
  const execArgv = ['--import', new URL('utility-child.ts', import.meta.url).href]
  const child = fork(file, { execArgv, serialization: 'advanced' })
  const utility = new EventEmitter()
  const send = relayPorts(child, (data) => utility.emit('message', data))
  child.once('exit', (code) => utility.emit('exit', code))
  return Object.assign(utility, {
    child,
    kill: () => child.kill(),
    postMessage: (data, ports = []) =>
      send(
        data,
        ports.map(({ port }) => port),
      ),
  })
}

/** `first` is the stand-in that holds the single-instance lock already, if any. */
export function createStandIn({ first, home, switches }) {
  const seen = { ready: false, windows: [], utilities: [], handlers: new Map(), pages: undefined, menu: undefined }
  const only = (ready, work = () => {}) =>
    vi.fn((...args) => {
      if (seen.ready !== ready) throw new Error(`Electron allows this only ${ready ? 'after' : 'before'} ready.`)
      return work(...args)
    })

  const defaultSession = withSpies(
    Object.assign(new EventEmitter(), { webRequest: { onBeforeRequest: vi.fn() } }),
    ...['setPermissionRequestHandler', 'setPermissionCheckHandler', 'setDevicePermissionHandler'],
    ...['setSpellCheckerLanguages', 'setSpellCheckerEnabled'],
  )

  const app = Object.assign(new EventEmitter(), {
    isPackaged: false,
    commandLine: { appendSwitch: only(false), hasSwitch: (name) => switches.includes(`--${name}`) },
    enableSandbox: only(false),
    getPath: (name) => (name === 'home' ? home : join(home, name)),
    setName: vi.fn(),
    setPath: only(false, (_name, folder) => statSync(folder)),
    exit: vi.fn(),
    requestSingleInstanceLock: (data) => !first?.electron.app.emit('second-instance', {}, [], '', data),
    whenReady: async () => {
      await new Promise(setImmediate)
      seen.ready = true
      app.emit('session-created', defaultSession)
    },
    quit() {
      for (const window of seen.windows) window.destroyed = true
      if (!isPrevented(app, 'will-quit')) app.exit()
    },
  })

  class BrowserWindow extends EventEmitter {
    destroyed = false
    focus = vi.fn()
    isMinimized = () => false
    isDestroyed = () => this.destroyed
    destroy() {
      this.destroyed = true
    }

    constructor(options) {
      super()
      only(true)()
      this.options = options
      this.webContents = Object.assign(new EventEmitter(), {
        send: (channel, ...args) => this.renderer?.emit(channel, { ports: [] }, ...structuredClone(args)),
        postMessage: (channel, _data, ports) => this.renderer.emit(channel, { ports: ports.map(({ port }) => port) }),
        printToPDF: async () => Buffer.from(`%PDF ${await this.response.text()}`),
      })
      withSpies(this.webContents, 'setWindowOpenHandler', 'setWebRTCIPHandlingPolicy', 'reload')
      seen.windows.push(this)
      app.emit('web-contents-created', {}, this.webContents)
    }

    async loadURL(url) {
      this.webContents.mainFrame = { url }
      this.response = await seen.pages({ url })
    }
  }

  const itemsOf = (template) => template.flatMap((item) => [item, ...itemsOf(item.submenu ?? [])])
  const electron = {
    app,
    BrowserWindow,
    session: { defaultSession },
    // A 1080p laptop at 150%, less the taskbar.
    screen: { getPrimaryDisplay: only(true, () => ({ workAreaSize: { width: 1280, height: 672 } })) },
    nativeTheme: { shouldUseDarkColors: false },
    dialog: { showOpenDialog: vi.fn(), showSaveDialog: vi.fn(), showMessageBox: vi.fn() },
    clipboard: { write: vi.fn() },
    ClipboardItem: class {
      constructor(items) {
        this.items = items
      }
    },
    ipcMain: { handle: (channel, handler) => seen.handlers.set(channel, handler) },
    protocol: {
      registerSchemesAsPrivileged: only(false),
      handle: only(true, (_scheme, pages) => void Object.assign(seen, { pages })),
    },
    Menu: {
      buildFromTemplate: (template) => ({ getMenuItemById: (id) => itemsOf(template).find((item) => item.id === id) }),
      setApplicationMenu: (menu) => void Object.assign(seen, { menu }),
      getApplicationMenu: () => seen.menu,
    },
    MessageChannelMain: class {
      constructor() {
        const { port1, port2 } = new MessageChannel()
        Object.assign(this, { port1: new PortMain(port1), port2: new PortMain(port2) })
      }
    },
    utilityProcess: { fork: only(true, (file) => seen.utilities[seen.utilities.push(forkUtility(file)) - 1]) },
  }
  return { electron, seen }
}
