import { randomUUID } from 'node:crypto'
import { basename } from 'node:path'
import type { EngineApi } from '../../../src-core/port/engine-api.ts'
import type { AddedTable, Analysis } from '../../../src-core/port/project.ts'
import type { Progress } from '../../../src-core/contract/result.ts'
import type { ImportOptions } from '../../../src-core/data/import/options.ts'
import { tablesUsedBy } from '../../../src-core/data/steps.ts'
import { reportSpecSchema } from '../../../src-core/report/spec.ts'
import type { Storage } from '../jobs/context.ts'
import { addedTableOf, OpenProject, storageOf } from '../open-project.ts'
import { folderForProject, freeProjectPath } from '../places.ts'
import type { Chunk } from '../project/chunks.ts'
import { copyAdded } from '../project/copy-tables.ts'
import { PartialFile } from '../project/partial-file.ts'
import { openStore } from '../project/project-file.ts'
import type { StoredData, StoredDocument } from '../project/records.ts'
import { importedColumns } from '../project/stored-table.ts'
import type { Session } from '../session.ts'
import { runAlone, type JobOptions } from '../threads/lane.ts'
import { cancellation } from '../threads/settled.ts'
import { newAnalysis } from './analyses.ts'
import { openPath } from './projects.ts'

/** A transaction for each chunk would spend its time on syncing. */
const BYTES_A_TRANSACTION = 2 ** 25

function writerTo(store: Pick<Storage, 'addChunk'>): Storage {
  return {
    addChunk: (chunk) => store.addChunk(chunk),
    loadColumn() {
      throw new Error('an import only writes.')
    },
  }
}

function firstDocument(data: StoredData, analysis: Analysis): StoredDocument {
  return {
    steps: [],
    prepared: { columns: importedColumns(data), keptRows: data.rows },
    analyses: [analysis],
    report: { spec: reportSpecSchema.parse({}), omitted: [] },
  }
}

type Fill = (job: JobOptions) => Promise<{ data: StoredData; analysis: Analysis; fileName: string }>

async function createProject(session: Session, folder: string, fileName: string, job: JobOptions, fill: Fill) {
  const partial = new PartialFile(freeProjectPath(folder, fileName), session.scratch)
  try {
    const filled = await fill({ ...job, storage: writerTo(partial.store) })
    await session.inTurn(async () => {
      const runs = session.project ? new Map() : session.runs.results()
      await partial.finish({ data: filled.data, document: firstDocument(filled.data, filled.analysis), runs })
      if (job.signal?.aborted) throw cancellation()
      const path = freeProjectPath(folder, filled.fileName)
      partial.publish(path)
      openPath(session, path)
    })
    return filled.analysis
  } finally {
    partial.discard()
  }
}

/** The new file takes the old one's place in one rename, so the old data leave with it. */
async function swapData(session: Session, old: OpenProject, partial: PartialFile, data: StoredData, job: JobOptions) {
  if (session.project !== old) throw cancellation()
  const { path, document, file } = old
  const added = old.tablesOf()
  await copyAdded(file.store, partial.store, added)
  const storage = storageOf(() => partial.store, data, added)
  const { prepared } = await runAlone('data.prepare', [old.reference(document.steps, data), []], { ...job, storage })
  await partial.finish({ data, document: { ...document, prepared }, runs: session.runs.results() })
  if (job.signal?.aborted) throw cancellation()
  // Windows cannot rename over a file that is open.
  file.store.close()
  try {
    partial.publish(path)
  } finally {
    old.file = { ...file, store: openStore(path, file.lock) }
  }
  old.stopThreads()
  session.switchTo(new OpenProject(old.file, old.id), session.runs.results())
  session.runs.followEdit({ rerunAll: true })
}

async function replaceData(session: Session, handle: string, options: ImportOptions, job: JobOptions) {
  const project = session.requireProject()
  project.requireWritable()
  const { path } = session.files.get(handle)
  const partial = new PartialFile(project.path, session.scratch)
  try {
    const data = await runAlone('import.importFile', [path, options], { ...job, storage: writerTo(partial.store) })
    await session.inTurn(() => {
      if (partial.store.path !== project.path) throw cancellation()
      return swapData(session, project, partial, data, job)
    })
  } finally {
    partial.discard()
  }
}

/** Call it in turn. The table counts from the transaction that writes its record, so a half-written one is only litter. */
async function addTable(
  project: OpenProject,
  path: string,
  options: ImportOptions,
  job: JobOptions,
): Promise<AddedTable> {
  project.requireWritable()
  const id = randomUUID()
  const { store } = project.file
  const waiting: Chunk[] = []
  let bytes = 0
  const addChunk = (chunk: Chunk) => {
    waiting.push(chunk)
    bytes += chunk.bytes.length
    if (bytes < BYTES_A_TRANSACTION) return
    store.addToTable(id, waiting.splice(0))
    bytes = 0
  }
  try {
    const data = await runAlone('import.importFile', [path, options], { ...job, storage: writerTo({ addChunk }) })
    store.addToTable(id, waiting, data)
    project.added.set(id, data)
    return addedTableOf(id, data)
  } catch (error) {
    project.eraseTablesBut([...project.added.keys(), ...tablesUsedBy(project.document.steps)])
    throw error
  }
}

/** The imports in progress, by the handle of their file. */
type Imports = Map<string, AbortController>

/** After a failure the file stays at hand, for another try with other options. */
async function runImport<Result>(
  session: Session,
  imports: Imports,
  handle: string,
  work: (job: JobOptions) => Promise<Result>,
) {
  const abort = new AbortController()
  imports.get(handle)?.abort()
  imports.set(handle, abort)
  try {
    const result = await work({
      signal: AbortSignal.any([abort.signal, session.closing.signal]),
      onProgress: (progress) => session.emit('importProgress', progress as Progress),
    })
    session.files.release(handle)
    session.announce()
    return result
  } finally {
    if (imports.get(handle) === abort) imports.delete(handle)
  }
}

export function importsApi(session: Session) {
  const imports: Imports = new Map()
  const importing = <Result>(handle: string, work: (job: JobOptions) => Promise<Result>) =>
    runImport(session, imports, handle, work)

  return {
    async previewImport(handle, options) {
      const file = session.files.get(handle)
      const preview = await session.errands.run('import.preview', [file.path, options])
      return { preview, folder: folderForProject(file, session.home) }
    },

    importData: (handle, options) =>
      importing(handle, async (job) => {
        const file = session.files.get(handle)
        const fileName = basename(file.path)
        await createProject(session, folderForProject(file, session.home), fileName, job, async (writing) => {
          const data = await runAlone('import.importFile', [file.path, options], writing)
          return { data, fileName, analysis: newAnalysis('Analysis 1') }
        })
      }),

    replaceData: (handle, options) => importing(handle, (job) => replaceData(session, handle, options, job)),

    addTable: (handle, options) =>
      importing(handle, (job) =>
        session.inTurn(() => addTable(session.requireProject(), session.files.get(handle).path, options, job)),
      ),

    dropUnusedTables: () => session.inTurn(() => session.project?.dropUnusedTables()),

    cancelImport(handle) {
      imports.get(handle)?.abort()
      session.files.release(handle)
      return Promise.resolve()
    },

    async openExample(id) {
      const job = { signal: session.closing.signal }
      const analysis = await createProject(session, session.home, 'Example', job, async (writing) => {
        const { data, title, draft } = await session.errands.run('import.importExample', [id], writing)
        return { data, fileName: `${title}.example`, analysis: newAnalysis(title, draft) }
      })
      const finished = session.runs.start(`test:${analysis.id}`, {})
      session.announce()
      await finished
    },
  } satisfies Partial<EngineApi>
}
