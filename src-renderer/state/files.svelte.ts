import type { ChosenFile } from '../../src-core/port/host.ts'
import type { AddedTable } from '../../src-core/port/project.ts'
import { engine, host } from './connection.ts'
import { attempt, toasts } from './toasts.svelte.ts'

/** A file that is wanted for a step of the open project. */
export interface FurtherFile {
  readonly use: 'join' | 'append'
  onadded(table: AddedTable): void
}

export interface PendingImport {
  readonly file: ChosenFile
  /** The user asked to replace the open project's data. */
  readonly replacing: boolean
  readonly further?: FurtherFile
}

/** Opening, importing and saving whole projects. */
class Files {
  pending = $state.raw<PendingImport>()
  /** What is being opened, while that takes a moment. */
  opening = $state<string>()

  async #while<Result>(name: string, action: () => Promise<Result>): Promise<Result | undefined> {
    this.opening = name
    toasts.failure = undefined
    const result = await attempt(action)
    this.opening = undefined
    return result
  }

  async open(file: ChosenFile | undefined, replacing = false): Promise<void> {
    if (!file) return
    this.dismiss()
    if (file.kind === 'data') this.pending = { file, replacing }
    else await this.#while(file.name, () => engine.openProject(file.handle))
  }

  async choose(): Promise<void> {
    await this.open(await attempt(() => host.chooseFile('any')))
  }

  async chooseReplacement(): Promise<void> {
    await this.open(await attempt(() => host.chooseFile('data')), true)
  }

  async chooseFurther(further: FurtherFile): Promise<void> {
    const file = await attempt(() => host.chooseFile('data'))
    if (!file) return
    this.dismiss()
    this.pending = { file, replacing: false, further }
    if (file.kind === 'data') return
    this.dismiss()
    toasts.failure = { kind: 'user', problem: `"${file.name}" is a project.`, remedy: 'Choose its data file instead.' }
  }

  async drop(file: File): Promise<void> {
    await this.open(await this.#while(file.name, () => host.acceptDrop(file)))
  }

  async openExample(id: string, title: string): Promise<void> {
    await this.#while(title, () => engine.openExample(id))
  }

  async saveAs(): Promise<void> {
    if (await attempt(() => host.saveProjectAs())) toasts.say('Saved the project.')
  }

  dismiss(): void {
    const handle = this.pending?.file.handle
    this.pending = undefined
    if (handle) void attempt(() => engine.cancelImport(handle))
  }
}

export const files = new Files()
