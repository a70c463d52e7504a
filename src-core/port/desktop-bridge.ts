import type { ProjectPlace } from './host-setup.ts'
import type { ChosenFile, HostEvents, OutputFile } from './host.ts'
import type { Reply } from './wire.ts'

/** What the page may ask of Electron's main process. None of it takes a path. */
export interface DesktopCalls {
  /** Asks for a port to the engine. It arrives as a window message with the data PORT_MESSAGE. */
  connect(): void
  chooseFile(kind: ChosenFile['kind'] | 'any'): ChosenFile | undefined
  projectPlace(handle: string): ProjectPlace
  chooseProjectFolder(handle: string): ProjectPlace | undefined
  installCommand(): void
  saveFile(file: OutputFile): boolean
  savePdf(file: OutputFile): boolean
  saveProjectAs(): boolean
  copy(content: { readonly text: string; readonly html?: string }): void
}

export type DesktopEvent = { [Name in keyof HostEvents]: [Name, ...Parameters<HostEvents[Name]>] }[keyof HostEvents]

/** What the preload puts on the window, under BRIDGE_NAME. */
export interface DesktopBridge<Dropped> {
  call<Name extends keyof DesktopCalls>(
    name: Name,
    ...args: Parameters<DesktopCalls[Name]>
  ): Promise<Reply<ReturnType<DesktopCalls[Name]>>>
  acceptDrop(file: Dropped): Promise<Reply<ChosenFile>>
  listen(listener: (event: DesktopEvent) => void): void
}

export const BRIDGE_NAME = 'wildlyDesktop'
export const PORT_MESSAGE = 'wildly-engine-port'
