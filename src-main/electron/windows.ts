import { BrowserWindow, nativeTheme, screen, type WebPreferences } from 'electron'
import { randomUUID } from 'node:crypto'
import { builtFile } from '../engine/installation.ts'
import { PAGE_URL, pagesToPrint } from './lockdown.ts'
import { windowSize } from './window-size.ts'

const LOCKED: WebPreferences = { sandbox: true, contextIsolation: true, nodeIntegration: false, spellcheck: false }

export function createWindow(): BrowserWindow {
  const window = new BrowserWindow({
    title: 'Wildly',
    ...windowSize(screen.getPrimaryDisplay().workAreaSize),
    backgroundColor: nativeTheme.shouldUseDarkColors ? '#15181c' : '#f6f6f4',
    webPreferences: { ...LOCKED, preload: builtFile('preload', 'preload.cjs') },
  })
  // The page holds no work of its own, so loading it again loses nothing.
  window.webContents.on('render-process-gone', (_event, { reason }) => {
    if (reason === 'crashed' || reason === 'oom') window.webContents.reload()
  })
  void window.loadURL(PAGE_URL)
  return window
}

export async function printToPdf(html: Uint8Array): Promise<Uint8Array> {
  const route = `print/${randomUUID()}`
  const window = new BrowserWindow({ show: false, webPreferences: { ...LOCKED, javascript: false } })
  pagesToPrint.set(route, new Uint8Array(html))
  try {
    await window.loadURL(PAGE_URL + route)
    return await window.webContents.printToPDF({ preferCSSPageSize: true, printBackground: true })
  } finally {
    pagesToPrint.delete(route)
    window.destroy()
  }
}
