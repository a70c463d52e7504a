import { contextBridge, ipcRenderer, webUtils } from 'electron'
import { BRIDGE_NAME, PORT_MESSAGE, type DesktopBridge, type DesktopEvent } from '../../src-core/port/desktop-bridge.ts'
import { CHANNELS } from './channels.ts'

declare const window: { postMessage(message: string, origin: string, ports: unknown[]): void }

const bridge: DesktopBridge<File> = {
  call: (name, ...args) => ipcRenderer.invoke(CHANNELS.call, name, ...args),
  // Only a file that the user dropped has a path: the page cannot make one that does.
  acceptDrop: (file) => ipcRenderer.invoke(CHANNELS.drop, webUtils.getPathForFile(file)),
  listen(listener) {
    ipcRenderer.on(CHANNELS.event, (_sender, event: DesktopEvent) => listener(event))
  },
}

contextBridge.exposeInMainWorld(BRIDGE_NAME, bridge)
// A port cannot cross the context bridge.
ipcRenderer.on(CHANNELS.port, ({ ports }) => window.postMessage(PORT_MESSAGE, '*', ports))
