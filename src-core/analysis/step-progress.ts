import type { Progress } from '../contract/result.ts'
import { withStepListener, type WorkKind } from '../numerics/shared-work.ts'

/** The steps that can take long before a test has a draw to count. */
const STEPS: Partial<Record<WorkKind, string>> = {
  'leave-out': 'leaving out each cluster',
  columns: 'solving for each cluster',
}

type Reporter = (progress: Progress) => void

/** Adds to the reports of `work` how far such a step has come, since the fraction then stands still. */
export function withStepProgress<Value>(
  onProgress: Reporter | undefined,
  work: (onProgress?: Reporter) => Value,
): Value {
  if (!onProgress) return work()
  let latest: Progress | undefined
  const onStep = (kind: WorkKind, share: number): void => {
    const step = STEPS[kind]
    if (step && latest) onProgress({ ...latest, label: `${latest.label}: ${step}, ${Math.floor(100 * share)}%` })
  }
  return withStepListener(onStep, () =>
    work((progress) => {
      latest = progress
      onProgress(progress)
    }),
  )
}
