import type { Run } from '../state/runs.svelte.ts'

/** The tests in a simulation's last result. */
export function simulatedMethods({ saved }: Run<'check' | 'placebo' | 'simulate'>): string[] {
  return [...new Set(saved?.item.result.runs.flatMap(({ rates }) => Object.keys(rates)))]
}
