import { basename } from 'node:path'
import type { EngineApi } from '../../../src-core/port/engine-api.ts'
import type { Analysis } from '../../../src-core/port/project.ts'
import type { Progress } from '../../../src-core/contract/result.ts'
import type { ImportOptions } from '../../../src-core/data/import/options.ts'
import { reportSpecSchema } from '../../../src-core/report/spec.ts'
import type { Storage } from '../jobs/context.ts'
import { OpenProject, referenceTo, storageOf } from '../open-project.ts'
import { folderForProject, freeProjectPath } from '../places.ts'
import { PartialFile } from '../project/partial-file.ts'
import { openStore } from '../project/project-file.ts'
import type { StoredData, StoredDocument } from '../project/records.ts'
import type { Session } from '../session.ts'
import { runAlone, type JobOptions } from '../threads/lane.ts'
import { cancellation } from '../threads/settled.ts'
import { newAnalysis } from './analyses.ts'
import { openPath } from './projects.ts'

function writerTo({ store }: PartialFile): Storage {
  return {
    addChunk: (chunk) => store.addChunk(chunk),
    loadColumn() {
      throw new Error('an import only writes.')
    },
  }
}

function firstDocument({ columns, rows }: StoredData, analysis: Analysis): StoredDocument {
  return {
    steps: [],
    prepared: { columns: columns.map((column) => ({ ...column, computed: false })), keptRows: rows },
    analyses: [analysis],
    report: { spec: reportSpecSchema.parse({}), omitted: [] },
  }
}

type Fill = (job: JobOptions) => Promise<{ data: StoredData; analysis: Analysis; fileName: string }>

async function createProject(session: Session, folder: string, fileName: string, job: JobOptions, fill: Fill) {
  const partial = new PartialFile(freeProjectPath(folder, fileName), session.scratch)
  try {
    const filled = await fill({ ...job, storage: writerTo(partial) })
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
  const storage = storageOf(() => partial.store, data)
  const reference = referenceTo(path, data, document.steps)
  const { prepared } = await runAlone('data.prepare', [reference, data.columns, []], { ...job, storage })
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
    const data = await runAlone('import.importFile', [path, options], { ...job, storage: writerTo(partial) })
    await session.inTurn(() => {
      if (partial.store.path !== project.path) throw cancellation()
      return swapData(session, project, partial, data, job)
    })
  } finally {
    partial.discard()
  }
}

export function importsApi(session: Session) {
  const imports = new Map<string, AbortController>()

  /** After a failure the file stays at hand, for another try with other options. */
  async function importing(handle: string, work: (job: JobOptions) => Promise<unknown>): Promise<void> {
    const abort = new AbortController()
    imports.get(handle)?.abort()
    imports.set(handle, abort)
    try {
      await work({
        signal: AbortSignal.any([abort.signal, session.closing.signal]),
        onProgress: (progress) => session.emit('importProgress', progress as Progress),
      })
    } finally {
      if (imports.get(handle) === abort) imports.delete(handle)
    }
    session.files.release(handle)
    session.announce()
  }

  return {
    async previewImport(handle, options) {
      const file = session.files.get(handle)
      const preview = await session.errands.run('import.preview', [file.path, options])
      return { preview, folder: folderForProject(file, session.home) }
    },

    importData: (handle, options) =>
      importing(handle, (job) => {
        const file = session.files.get(handle)
        const fileName = basename(file.path)
        return createProject(session, folderForProject(file, session.home), fileName, job, async (writing) => {
          const data = await runAlone('import.importFile', [file.path, options], writing)
          return { data, fileName, analysis: newAnalysis('Analysis 1') }
        })
      }),

    replaceData: (handle, options) => importing(handle, (job) => replaceData(session, handle, options, job)),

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
