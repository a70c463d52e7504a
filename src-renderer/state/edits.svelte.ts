import { SvelteMap } from 'svelte/reactivity'
import type { Analysis, AnalysisDraft, ReportLayout } from '../../src-core/port/project.ts'
import { reportSpecSchema } from '../../src-core/report/spec.ts'
import { app } from './app.svelte.ts'
import { engine } from './connection.ts'
import { attempt } from './toasts.svelte.ts'
import { withChanges } from './with-changes.ts'

// An edit shows at once, and the next one builds on it, even before the engine has confirmed it.

const unconfirmedDrafts = new SvelteMap<string, AnalysisDraft>()
let unconfirmedLayout = $state.raw<ReportLayout>()

const DEFAULT_LAYOUT: ReportLayout = { spec: reportSpecSchema.parse({}), omitted: [] }

export function draftOf(analysis: Analysis): AnalysisDraft {
  return unconfirmedDrafts.get(analysis.id) ?? analysis.draft
}

export function isUnconfirmed(analysis: Analysis): boolean {
  return unconfirmedDrafts.has(analysis.id)
}

export async function editDraft(analysis: Analysis, changes: AnalysisDraft): Promise<void> {
  const before = draftOf(analysis)
  // "This is intended" was said of one regressor and one clustering.
  const isAnotherStudy = (['param', 'cluster'] as const).some(
    (field) => field in changes && changes[field]?.join() !== before[field]?.join(),
  )
  const draft = withChanges(before, isAnotherStudy ? { accept: undefined, ...changes } : changes)
  unconfirmedDrafts.set(analysis.id, draft)
  await attempt(() => engine.updateAnalysis(analysis.id, draft))
  if (unconfirmedDrafts.get(analysis.id) === draft) unconfirmedDrafts.delete(analysis.id)
}

export function reportLayout(): ReportLayout {
  return unconfirmedLayout ?? app.project?.report ?? DEFAULT_LAYOUT
}

export async function editLayout(changes: Partial<ReportLayout>): Promise<void> {
  const layout = { ...reportLayout(), ...changes }
  unconfirmedLayout = layout
  await attempt(() => engine.updateReport(layout))
  if (unconfirmedLayout === layout) unconfirmedLayout = undefined
}
