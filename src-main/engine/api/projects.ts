import { existsSync, renameSync, rmSync } from 'node:fs'
import { basename, dirname, join } from 'node:path'
import { countOf } from '../../../src-core/contract/count.ts'
import { tablesUsedBy } from '../../../src-core/data/steps.ts'
import type { EngineApi } from '../../../src-core/port/engine-api.ts'
import { realPath } from '../disk.ts'
import { OpenProject } from '../open-project.ts'
import { freeProjectPath } from '../places.ts'
import { copyAdded, copyImported } from '../project/copy-tables.ts'
import { lockProject } from '../project/lock.ts'
import { PartialFile } from '../project/partial-file.ts'
import { closeProjectFile, openProjectFile, openStore } from '../project/project-file.ts'
import type { StoredTables } from '../project/records.ts'
import { onFile } from '../project/storage-errors.ts'
import type { Session } from '../session.ts'

const isOpen = (session: Session, path: string) => existsSync(path) && realPath(path) === session.project?.path

/** The project that was open stays so if this one cannot be. Call it in turn. */
export function openPath(session: Session, path: string, notice?: string): void {
  if (isOpen(session, path)) return
  const file = openProjectFile(path)
  try {
    const project = new OpenProject(file)
    const { runs, unreadable } = file.store.readRuns()
    const notices = [
      notice,
      file.lock?.abandoned && 'Wildly did not close properly last time. Every change that you had made is here.',
      project.readOnly && 'This project is read-only. Use Save As to make changes.',
      unreadable > 0 && `${countOf(unreadable, 'saved result')} could not be read and will need to be run again.`,
    ]
    project.notice = notices.filter(Boolean).join(' ') || undefined
    session.project?.close()
    session.switchTo(project, runs)
  } catch (error) {
    closeProjectFile(file)
    throw error
  }
}

/** A browser cannot write to the file that was picked, so the work goes on in a copy. */
function openUpload(session: Session, upload: string): void {
  const path = freeProjectPath(session.home, basename(upload))
  onFile(path, () => renameSync(upload, path))
  try {
    openPath(session, path, `A browser cannot change the file that you picked, so you are working on a copy: ${path}.`)
  } catch (error) {
    rmSync(path, { force: true })
    throw error
  }
}

/** Writes the project afresh, so the copy holds nothing that was deleted. */
async function writeCopy(session: Session, destination: string, added: StoredTables): Promise<void> {
  const { file, data, document } = session.requireProject()
  const copy = new PartialFile(destination, session.scratch)
  try {
    await copyImported(file.store, copy.store, data)
    await copyAdded(file.store, copy.store, added)
    await copy.finish({ data, document, runs: session.runs.results() })
    copy.publish(destination)
  } finally {
    copy.discard()
  }
}

export function saveCopy(session: Session, destination: string): Promise<void> {
  return session.inTurn(() => writeCopy(session, destination, session.requireProject().tablesOf()))
}

/** Carries on in a new file, with the same history and jobs. The old file stays as it is. */
export function saveAs(session: Session, chosen: string): Promise<void> {
  return session.inTurn(async () => {
    const project = session.requireProject()
    if (isOpen(session, chosen)) return project.save(project.document, session.runs.results())
    const path = onFile(chosen, () =>
      existsSync(chosen) ? realPath(chosen) : join(realPath(dirname(chosen)), basename(chosen)),
    )
    // Where the open file was deleted, its lock is still ours.
    const previous = project.file
    const lock = (path === project.path && previous.lock) || onFile(path, () => lockProject(path))
    try {
      project.dropUnusedTables()
      await writeCopy(session, path, project.added)
      const store = openStore(path, lock)
      // The old file has no undo, so it keeps no table for one.
      if (previous.lock && previous.lock !== lock) project.eraseTablesBut(tablesUsedBy(project.document.steps))
      project.file = { store, lock }
    } catch (error) {
      if (lock !== previous.lock) lock.release()
      throw error
    }
    closeProjectFile(lock === previous.lock ? { store: previous.store } : previous)
    project.notice = undefined
    session.recents.add(path)
    session.announce()
    // A result may have arrived while the copy was being synced.
    project.save(project.document, session.runs.results())
  })
}

export function projectsApi(session: Session) {
  return {
    recentProjects: () => Promise.resolve(session.recents.list()),
    forgetProject: (handle) => Promise.resolve(session.recents.forget(handle)),

    openProject: (handle) =>
      session.inTurn(() => {
        const recent = session.recents.pathOf(handle)
        const { path, uploaded } = recent ? { path: recent, uploaded: false } : session.files.get(handle)
        try {
          if (uploaded) openUpload(session, path)
          else openPath(session, path)
        } finally {
          session.files.release(handle)
        }
        session.announce()
      }),

    closeProject: () =>
      session.inTurn(() => {
        session.project?.close()
        session.switchTo(undefined, new Map())
        session.announce()
      }),
  } satisfies Partial<EngineApi>
}
