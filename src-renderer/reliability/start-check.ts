import type { Analysis } from '../../src-core/port/project.ts'
import { app } from '../state/app.svelte.ts'
import { runs } from '../state/runs.svelte.ts'
import { startRun } from '../state/run-options.svelte.ts'

/** Shows the analysis's design check, and runs it unless a result for the present design is there or on its way. */
export function startDesignCheck({ id }: Analysis): void {
  app.place = 'reliability'
  app.reliabilityTab = 'check'
  const run = runs.of<'check'>(`check:${id}`)
  if (!run.busy && (!run.saved || run.stale)) void startRun(run, {})
}
