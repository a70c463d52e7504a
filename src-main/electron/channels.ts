import type { ProjectPlace } from '../../src-core/port/host-setup.ts'
import type { ChosenFile } from '../../src-core/port/host.ts'
import type { Reply } from '../../src-core/port/wire.ts'

/** Between the preload and the main process. */
export const CHANNELS = { call: 'wildly:call', drop: 'wildly:drop', event: 'wildly:event', port: 'wildly:port' }

/** What the main process asks of the engine. Paths pass here, and never through the page's port. */
export interface EngineControl {
  choose(path: string): Promise<Reply<ChosenFile>>
  placeProject(handle: string, folder?: string): Promise<Reply<ProjectPlace>>
  reopen(path: string): Promise<Reply<void>>
  saveAs(path: string): Promise<Reply<void>>
  close(): Promise<Reply<void>>
}

export interface EngineNotices {
  /** The project to bring back after a crash. */
  projectChanged(path: string | undefined): void
}
