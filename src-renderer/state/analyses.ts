import type { Analysis } from '../../src-core/port/project.ts'
import { app } from './app.svelte.ts'
import { engine } from './connection.ts'
import { attempt, toasts } from './toasts.svelte.ts'

export async function addAnalysis(): Promise<void> {
  await attempt(async () => app.show(await engine.addAnalysis()))
}

export async function duplicateAnalysis({ id }: Analysis): Promise<void> {
  await attempt(async () => app.show(await engine.duplicateAnalysis(id)))
}

export async function moveAnalysis(id: string, index: number): Promise<void> {
  if (index < 0 || index >= (app.project?.analyses.length ?? 0)) return
  // Until one is picked, the first is shown; pin it so that a move does not change the view.
  if (app.analysis) app.select(app.analysis.id)
  await attempt(() => engine.moveAnalysis(id, index))
}

export async function deleteAnalysis({ id, name }: Analysis): Promise<void> {
  await attempt(async () => {
    await engine.deleteAnalysis(id)
    offerUndo(`Deleted “${name}”.`)
  })
}

/** Says what was just done, with a button that takes it back unless something else has been done since. */
export function offerUndo(text: string): void {
  const change = app.project?.undo
  const run = () => (app.project?.undo === change ? undo() : toasts.say('Later changes must be undone first.'))
  toasts.say(text, { label: 'Undo', run })
}

async function travel(direction: 'undo' | 'redo', verb: string): Promise<void> {
  const change = app.project?.[direction]
  if (!change) return
  await attempt(async () => {
    await engine[direction]()
    toasts.say(`${verb}: ${change}`)
  })
}

export const undo = (): Promise<void> => travel('undo', 'Undone')
export const redo = (): Promise<void> => travel('redo', 'Redone')
