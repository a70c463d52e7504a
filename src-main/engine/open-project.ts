import { randomUUID } from 'node:crypto'
import { parse } from 'node:path'
import { UserError } from '../../src-core/contract/errors.ts'
import type { AddedTable, Analysis, ProjectState } from '../../src-core/port/project.ts'
import { describeStep, tablesUsedBy, type Step } from '../../src-core/data/steps.ts'
import { History } from './history.ts'
import type { DataReference, Storage } from './jobs/context.ts'
import type { LoadedColumn } from './project/chunks.ts'
import { closeProjectFile, type ProjectFile } from './project/project-file.ts'
import type { StoredData, StoredDocument, StoredRuns, StoredTables } from './project/records.ts'
import { readOnly } from './project/storage-errors.ts'
import type { Store } from './project/store.ts'
import { importedColumns } from './project/stored-table.ts'
import { dataId, hashOf } from './runs/inputs.ts'
import { Lane } from './threads/lane.ts'
import { cancellation } from './threads/settled.ts'

/** A project's columns for jobs. Each is read once and then shared, so a restarted thread finds it ready. */
export function storageOf(store: () => Store, data: StoredData, added: StoredTables): Storage {
  const loaded = new Map<string, LoadedColumn>()
  return {
    loadColumn(position, block, source) {
      const table = source === undefined ? data : added.get(source)
      if (!table) throw cancellation()
      if (block !== undefined) return store().loadColumn(table, position, block, source)
      const key = `${position} ${source ?? ''}`
      const column = loaded.get(key) ?? store().loadColumn(table, position, undefined, source)
      loaded.set(key, column)
      return column
    },
    addChunk() {
      throw new Error('the data of a project are never changed.')
    },
  }
}

export function addedTableOf(id: string, table: StoredData): AddedTable {
  const { fileName, checksum, rows, notes } = table
  return { id, fileName, checksum, rows, notes, columns: importedColumns(table) }
}

/** The project in the window: its file, what the user has made of it, and the threads that hold its data. */
export class OpenProject {
  readonly data: StoredData
  /** Also those that only undo, or a step that is still being set up, has a use for. */
  readonly added: Map<string, StoredData>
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
    this.added = file.store.readAdded(tablesUsedBy(document.steps))
    this.storage = storageOf(() => this.file.store, data, this.added)
    this.dropUnusedTables()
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

  /** The added tables that these steps use. */
  tablesOf(steps: readonly Step[] = this.#document.steps): StoredTables {
    const used = tablesUsedBy(steps)
    return new Map([...this.added].filter(([id]) => used.has(id)))
  }

  /** Erases the added tables that no step uses, now or after an undo. */
  dropUnusedTables(undoable: readonly StoredDocument[] = this.history.states): void {
    const used = tablesUsedBy([this.#document, ...undoable].flatMap(({ steps }) => steps))
    for (const id of this.added.keys()) if (!used.has(id)) this.added.delete(id)
    this.eraseTablesBut(used)
  }

  eraseTablesBut(kept: Iterable<string>): void {
    try {
      if (!this.readOnly) this.file.store.keepTables(new Set(kept))
    } catch (error) {
      // A full or absent disk must not keep the project from opening or closing. The next opening tries again.
      if (!(error instanceof UserError)) throw error
    }
  }

  /** The data after these steps; by default, after those of the project that work. */
  reference(
    steps: readonly Step[] = this.#document.steps.slice(0, this.#document.prepared.brokenStep?.index),
    data = this.data,
  ): DataReference {
    const { rows, columns } = data
    return { id: dataId(data), path: this.path, rows, columns, steps, added: this.tablesOf(steps) }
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
    const { fileName, checksum, rows, notes, simulated, importOptions } = this.data
    const added = [...this.tablesOf()].map(([id, table]) => addedTableOf(id, table))
    const revision = hashOf([dataId(this.data), document.steps])
    return {
      ...document,
      ...this.history.labels,
      id: this.id,
      name: parse(this.path).name,
      location: this.path,
      readOnly: this.readOnly,
      data: {
        fileName,
        checksum,
        notes,
        simulated,
        importOptions,
        added,
        ...prepared,
        rows: prepared.rows ?? rows,
        revision,
      },
      notice: this.notice,
    }
  }

  /** In short steps, so that an analysis which is asked for meanwhile waits for one at most. */
  async warmUp(): Promise<void> {
    for (let goesOn = true; goesOn; ) goesOn = await this.analyses.run('analysis.warmUp', [this.data.rows])
  }

  stopThreads(): void {
    this.views.close()
    this.analyses.close()
  }

  close(): void {
    this.stopThreads()
    this.dropUnusedTables([])
    closeProjectFile(this.file)
  }
}
