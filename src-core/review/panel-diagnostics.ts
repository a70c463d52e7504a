import type { CoreDiagnostics } from '../contract/results/diagnostics.ts'
import { goodmanBacon } from './goodman-bacon.ts'
import { findMissingEffects } from './missing-effects.ts'
import type { Panel } from './panel.ts'
import { twoWayWeights } from './two-way-weights.ts'

/** How a 0/1 treatment is taken up, where an event study could follow it. */
export function adoptionIn({ treatment, frame, followed }: Panel): CoreDiagnostics['adoption'] {
  if (treatment?.coding !== 'zero-one' || !followed) return undefined
  const { kind, step } = treatment
  if (kind === 'cluster-level' || kind === 'within-cluster') return undefined
  // A repeal is read as its mirror image, but the column itself switches off.
  return { time: frame.period.name, ...followed, kind: step < 0 ? 'reversing' : kind }
}

/** What a two-way fixed effects `estimate` is made of. Undefined unless it is one, with staggered starts. */
export function twoWayDiagnostics(panel: Panel, estimate: number): CoreDiagnostics['staggered'] {
  const { treatment } = panel
  const weights = treatment?.kind === 'staggered' && !findMissingEffects(panel) && twoWayWeights(panel)
  return weights ? { ...weights, ...goodmanBacon(panel, treatment, estimate) } : undefined
}
