import type { EngineApi } from '../../src-core/port/engine-api.ts'
import type { ProjectPlace } from '../../src-core/port/host-setup.ts'
import type { ChosenFile } from '../../src-core/port/host.ts'
import { analysesApi } from './api/analyses.ts'
import { dataApi } from './api/data.ts'
import { importsApi } from './api/imports.ts'
import { projectsApi, saveAs, saveCopy } from './api/projects.ts'
import { resultsApi } from './api/results.ts'
import { diagnosticsOf } from './diagnostics.ts'
import { chosenPlace, defaultHome, placeForProject } from './places.ts'
import { Session, type Listener } from './session.ts'

/** The engine. The page reaches only `api`, through `attachPort`; what takes a path is for the host alone. */
export interface Service {
  readonly api: EngineApi
  /** Returns the function that ends the subscription. */
  subscribe(listener: Listener): () => void
  noteFault(error: unknown): void
  /** Makes a handle for a file that the user chose. An uploaded one is deleted, with its folder, after use. */
  choose(path: string, uploaded?: boolean): ChosenFile
  /** Settles where the project of a chosen data file will go: in `folder`, or else in the usual place. */
  placeProject(handle: string, folder?: string): ProjectPlace
  /** An unused path in a private folder that is emptied on closing. */
  scratchPath(): string
  saveAs(path: string): Promise<void>
  saveCopy(path: string): Promise<void>
  /** Stops all jobs. Every change is in the project already. */
  close(): void
}

export function createService(home = defaultHome()): Service {
  const session = new Session(home)
  return {
    api: {
      state: () => Promise.resolve(session.state()),
      catalogue: () => session.errands.run('catalogue.catalogue', []),
      diagnostics: () => Promise.resolve(diagnosticsOf(session.state(), session.faults)),
      ...projectsApi(session),
      ...importsApi(session),
      ...dataApi(session),
      ...analysesApi(session),
      ...resultsApi(session),
    },
    subscribe(listener) {
      session.listeners.add(listener)
      return () => session.listeners.delete(listener)
    },
    noteFault: (error) => session.faults.add(error),
    choose: (path, uploaded) => session.files.add(path, uploaded),
    placeProject(handle, folder) {
      const place = folder === undefined ? placeForProject(session.files.get(handle), home) : chosenPlace(folder)
      session.files.setPlace(handle, place)
      return place
    },
    scratchPath: () => session.scratch.newPath(),
    saveAs: (path) => saveAs(session, path),
    saveCopy: (path) => saveCopy(session, path),
    close: () => session.close(),
  }
}
