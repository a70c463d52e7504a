import { SvelteMap } from 'svelte/reactivity'
import type { RunId, RunKind, RunOptions } from '../../src-core/port/project.ts'
import { engine } from './connection.ts'
import { withChanges } from './with-changes.ts'
import type { Run } from './runs.svelte.ts'
import { attempt } from './toasts.svelte.ts'

// A simulation's settings are saved with its result. Until it is run, changes to them wait here.

const edited = new SvelteMap<RunId, object>()

export function optionsOf<Kind extends RunKind>(run: Run<Kind>, defaults: RunOptions[Kind]): RunOptions[Kind] {
  return (edited.get(run.id) as RunOptions[Kind] | undefined) ?? run.saved?.options ?? defaults
}

export function editOptions<Kind extends RunKind>(
  run: Run<Kind>,
  defaults: RunOptions[Kind],
  changes: Partial<RunOptions[Kind]>,
): void {
  edited.set(run.id, withChanges(optionsOf(run, defaults), changes))
}

const canonical = (options: object) => JSON.stringify(options, Object.keys(options).sort())

/** Whether the settings on show differ from those that gave the saved result. */
export function hasEditedOptions({ id, saved }: Run): boolean {
  const options = edited.get(id)
  return saved !== undefined && options !== undefined && canonical(options) !== canonical(saved.options)
}

export async function startRun<Kind extends RunKind>(run: Run<Kind>, defaults: RunOptions[Kind]): Promise<void> {
  await attempt(() => engine.run(run.id, optionsOf(run, defaults)))
}

export function forgetEditedOptions(): void {
  edited.clear()
}
