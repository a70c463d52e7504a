import type { Grade } from '../contract/result.ts'
import type { DesignFacts } from './design-facts.ts'

/** Beyond this the ordinary wild bootstrap is too slow to be the test that always runs. */
export const MOST_ROWS_FOR_ROW_BOOTSTRAP = 200_000

export interface Choice {
  readonly method: string
  readonly grade: Grade
}

export function chooseTest(facts: DesignFacts): Choice {
  const method = facts.canJackknife ? 'wcr-s' : 'wcr'
  const { minority } = facts
  if (minority && minority.count <= 4) {
    return minority.others >= 20 && !facts.noComparison
      ? { method: 'ferman-pinto', grade: 'caution' }
      : { method, grade: 'unreliable' }
  }
  return { method, grade: facts.clusters < 8 ? 'caution' : 'reliable' }
}
