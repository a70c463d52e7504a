import { Menu, type MenuItemConstructorOptions } from 'electron'
import type { Command } from '../../src-core/port/host.ts'

const NEED_A_PROJECT: readonly Command[] = ['replace-data', 'save-as', 'close-project', 'new-analysis']
const SEPARATOR = { type: 'separator' } as const

export function installMenu(send: (command: Command) => void, installCommand: () => void): void {
  const item = (id: Command, label: string, accelerator?: string): MenuItemConstructorOptions => ({
    id,
    label,
    accelerator,
    click: () => send(id),
  })
  const template: MenuItemConstructorOptions[] = [
    ...(process.platform === 'darwin' ? [{ role: 'appMenu' } as const] : []),
    {
      label: '&File',
      submenu: [
        item('open', '&Open…', 'CmdOrCtrl+O'),
        item('new-analysis', '&New Analysis', 'CmdOrCtrl+N'),
        item('replace-data', '&Replace Data…'),
        SEPARATOR,
        item('save-as', 'Save &As…', 'CmdOrCtrl+Shift+S'),
        item('close-project', '&Close Project', 'CmdOrCtrl+W'),
        ...(process.platform === 'darwin' ? [] : [SEPARATOR, { role: 'quit' } as const]),
      ],
    },
    {
      label: '&Edit',
      submenu: [
        item('undo', '&Undo', 'CmdOrCtrl+Z'),
        item('redo', '&Redo', process.platform === 'win32' ? 'Ctrl+Y' : 'CmdOrCtrl+Shift+Z'),
        SEPARATOR,
        // On macOS the shortcuts for these work only while a menu has them.
        { role: 'cut' },
        { role: 'copy' },
        { role: 'paste' },
        { role: 'selectAll' },
      ],
    },
    {
      label: '&View',
      submenu: [
        { role: 'resetZoom' },
        { role: 'zoomIn' },
        { role: 'zoomOut' },
        SEPARATOR,
        { role: 'togglefullscreen' },
        { role: 'reload' },
      ],
    },
    ...(process.platform === 'darwin' ? [{ role: 'windowMenu' } as const] : []),
    {
      role: 'help',
      submenu: [
        { id: 'install-command', label: '&Install the wildly Command', click: installCommand },
        item('copy-diagnostics', 'Copy &Diagnostics'),
      ],
    },
  ]
  Menu.setApplicationMenu(Menu.buildFromTemplate(template))
  enableProjectItems(false)
}

export function enableProjectItems(enabled: boolean): void {
  for (const id of NEED_A_PROJECT) {
    const item = Menu.getApplicationMenu()?.getMenuItemById(id)
    if (item) item.enabled = enabled
  }
}
