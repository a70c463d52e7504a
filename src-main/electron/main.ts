import { app, type BrowserWindow } from 'electron'
import { mkdirSync } from 'node:fs'
import { join, resolve } from 'node:path'
import type { DesktopEvent } from '../../src-core/port/desktop-bridge.ts'
import { requestIn } from './arguments.ts'
import { CHANNELS } from './channels.ts'
import { installCommand, runCommand } from './command-line.ts'
import { EngineKeeper } from './engine-keeper.ts'
import { lockDown, servePages } from './lockdown.ts'
import { enableProjectItems, installMenu } from './menu.ts'
import { answerPage } from './page-calls.ts'
import { createWindow } from './windows.ts'

/** Files from the command line or the file manager, until there is a page to open them. */
const waiting: string[] = []
let shell: { window: BrowserWindow; offerFiles(): Promise<void> } | undefined

function open(path: unknown): void {
  if (typeof path === 'string') waiting.push(path)
  if (!shell || shell.window.isDestroyed()) return
  if (shell.window.isMinimized()) shell.window.restore()
  shell.window.focus()
  void shell.offerFiles()
}

function start(): void {
  servePages()
  const window = createWindow()
  let pageListens = false
  let engineIsUp = true
  const tell = (...event: DesktopEvent) => {
    if (!window.isDestroyed()) window.webContents.send(CHANNELS.event, event)
  }

  async function offerFiles(): Promise<void> {
    if (!pageListens || !engineIsUp) return
    for (const path of waiting.splice(0).slice(-1)) {
      const reply = await engine.control.choose(path).catch(() => undefined)
      if (reply && 'value' in reply) tell('open', reply.value)
    }
  }

  function connect(): void {
    if (!pageListens || !engineIsUp || window.isDestroyed()) return
    window.webContents.postMessage(CHANNELS.port, null, [engine.newPort()])
    void offerFiles()
  }

  const setEngineState = (state: 'up' | 'reconnecting' | 'lost') => () => {
    engineIsUp = state === 'up'
    if (state === 'up') connect()
    else tell('connection', state)
  }
  const engine = new EngineKeeper({
    projectChanged: (path) => enableProjectItems(path !== undefined),
    crashed: setEngineState('reconnecting'),
    restarted: setEngineState('up'),
    gaveUp: setEngineState('lost'),
  })

  window.webContents.on('did-navigate', () => {
    pageListens = false
  })
  answerPage(window, engine, () => {
    pageListens = true
    connect()
  })
  installMenu(
    (command) => tell('command', command),
    () => void installCommand(window),
  )
  window.on('closed', () => app.quit())
  app.once('will-quit', (event) => {
    // The engine first lets go of the project and removes any half-written file.
    event.preventDefault()
    void engine.close().then(() => app.exit())
  })
  shell = { window, offerFiles }
}

/** The single-instance lock goes by this folder. Unpackaged, the default one is shared with every other Electron app. */
function useOwnProfile(): void {
  const home = process.env.WILDLY_HOME
  const profile = home ? resolve(home, '.desktop') : join(app.getPath('appData'), 'Wildly')
  mkdirSync(profile, { recursive: true, mode: 0o700 })
  app.setName('Wildly')
  app.setPath('userData', profile)
}

function openWindow(file: string | undefined): void {
  useOwnProfile()
  if (!app.requestSingleInstanceLock({ file })) return app.quit()
  lockDown()
  open(file)
  app.on('second-instance', (_event, _argv, _folder, data) => open((data as { file?: unknown } | null)?.file))
  app.on('open-file', (event, path) => {
    event.preventDefault()
    open(path)
  })
  // Awaiting this at the top level of a module never returns.
  void app.whenReady().then(start)
}

const request = requestIn(process.argv, app.isPackaged)
if ('command' in request) app.exit(runCommand(request.command))
else openWindow(request.file)
