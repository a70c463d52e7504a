import { randomUUID } from 'node:crypto'
import { parse } from 'node:path'
import { UserError } from '../../src-core/contract/errors.ts'
import type { Analysis, ProjectState } from '../../src-core/port/project.ts'
import { describeStep, type Step } from '../../src-core/data/steps.ts'
import { History } from './history.ts'
import type { DataReference, Storage } from './jobs/context.ts'
import type { LoadedColumn } from './project/chunks.ts'
import { closeProjectFile, type ProjectFile } from './project/project-file.ts'
import type { StoredData, StoredDocument, StoredRuns } from './project/records.ts'
import { readOnly } from './project/storage-errors.ts'
import type { Store } from './project/store.ts'
import { dataId, hashOf } from './runs/inputs.ts'
import { Lane } from './threads/lane.ts'

export function referenceTo(path: string, data: StoredData, steps: readonly Step[]): DataReference {
  return { id: dataId(data), path, rows: data.rows, names: data.columns.map(({ name }) => name), steps }
}

/** A project's columns for jobs. Each is read once and then shared, so a restarted thread finds it ready. */
export function storageOf(store: () => Store, data: StoredData): Storage {
  const loaded = new Map<number, LoadedColumn>()
  return {
    loadColumn(position, block) {
      if (block !== undefined) return store().loadColumn(data, position, block)
      const column = loaded.get(position) ?? store().loadColumn(data, position)
      loaded.set(position, column)
      return column
    },
    addChunk() {
      throw new Error('the data of a project are never changed.')
    },
  }
}

/** The project in the window: its file, what the user has made of it, and the threads that hold its data. */
export class OpenProject {
  readonly data: StoredData
  readonly storage: Storage
  readonly history = new History<StoredDocument>()
  /** Apart from the analyses, so that the grid answers while one runs. */
  readonly views = new Lane()
  readonly analyses = new Lane()
  readonly id: string
  file: ProjectFile
  notice?: string
  #document: StoredDocument

  constructor(file: ProjectFile, id: string = randomUUID()) {
    const { data, document } = file.store.readWork()
    this.id = id
    this.file = file
    this.data = data
    this.#document = document
    this.storage = storageOf(() => this.file.store, data)
  }

  get document(): StoredDocument {
    return this.#document
  }

  get path(): string {
    return this.file.store.path
  }

  get readOnly(): boolean {
    return !this.file.lock
  }

  requireWritable(): void {
    if (this.readOnly) throw readOnly(this.path)
  }

  /** The document changes only once the file has. */
  save(document: StoredDocument, runs: StoredRuns): void {
    this.requireWritable()
    this.file.store.save({ data: this.data, document, runs })
    this.#document = document
  }

  analysis(id: string): Analysis {
    const analysis = this.#document.analyses.find((candidate) => candidate.id === id)
    if (!analysis) throw new UserError('That analysis has been deleted.', 'Choose another, or undo the deletion.')
    return analysis
  }

  /** The data after the steps that work. */
  reference(): DataReference {
    const { steps, prepared } = this.#document
    return referenceTo(this.path, this.data, steps.slice(0, prepared.brokenStep?.index))
  }

  requireWorkingSteps(): void {
    const { steps, prepared } = this.#document
    if (!prepared.brokenStep) return
    const step = steps.at(prepared.brokenStep.index)
    throw new UserError(
      `The data step "${step ? describeStep(step) : ''}" does not work: ${prepared.brokenStep.failure.problem}`,
      'Correct or remove it under Data.',
    )
  }

  state(): ProjectState {
    const { prepared, ...document } = this.#document
    const { fileName, checksum, rows, notes, simulated } = this.data
    const revision = hashOf([dataId(this.data), document.steps])
    return {
      ...document,
      ...this.history.labels,
      id: this.id,
      name: parse(this.path).name,
      location: this.path,
      readOnly: this.readOnly,
      data: { fileName, checksum, rows, notes, simulated, ...prepared, revision },
      notice: this.notice,
    }
  }

  stopThreads(): void {
    this.views.close()
    this.analyses.close()
  }

  close(): void {
    this.stopThreads()
    closeProjectFile(this.file)
  }
}
