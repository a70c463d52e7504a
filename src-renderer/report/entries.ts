import type { ProjectState, RunId, SavedRun } from '../../src-core/port/project.ts'
import { SIMULATION_NAMES } from '../../src-core/report/rates.ts'
import { runs, type Run } from '../state/runs.svelte.ts'

export interface ReportEntry extends Run {
  readonly name: string
  readonly saved: SavedRun
}

/** Every saved result: the description of the data, the analyses in the user's order, then their simulations, then the Lab's. */
export function reportEntries({ analyses }: ProjectState): ReportEntry[] {
  const ids: RunId[] = [
    'describe:data',
    ...analyses.map(({ id }) => `test:${id}` as const),
    ...analyses.flatMap(({ id }) => [`check:${id}`, `placebo:${id}`] as const),
    ...runs.ids.filter((id) => /^(simulate|experiment):/.test(id)),
  ]
  return ids.flatMap((id) => {
    const { saved, ...run } = runs.of(id)
    if (!saved) return []
    const { kind, name } = saved.item
    return [
      { ...run, saved, name: kind === 'check' || kind === 'placebo' ? `${SIMULATION_NAMES[kind]}: ${name}` : name },
    ]
  })
}
