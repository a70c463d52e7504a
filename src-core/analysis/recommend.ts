import type { CoreVerdict } from '../contract/results/diagnostics.ts'
import type { DesignFacts } from '../diagnostics/design-facts.ts'
import { verdictOf } from '../diagnostics/verdict.ts'
import { checkMethods, methodById, RECOMMENDED } from '../inference/methods.ts'
import { type Categories, clusterName } from '../model/categories.ts'

const MOST_ENUMERATED_CLUSTERS = 12
const MOST_FEW_TREATED = 10

export function recommend(facts: DesignFacts, clusters: Categories): CoreVerdict {
  return verdictOf(facts, { cluster: (code) => clusterName(clusters, code), method: (id) => methodById(id).label })
}

/** The methods asked for, or else those that suit the design. */
export function methodsFor(asked: readonly string[] | undefined, facts: DesignFacts, verdict: CoreVerdict): string[] {
  const fewTreated = facts.minority && facts.minority.count <= MOST_FEW_TREATED && !facts.noComparison
  const suited = [
    ...['classical', 'hc1', 'cv1'],
    ...(facts.twoWay ? [] : [...(facts.restrictions === 1 ? ['cv1-gstar'] : []), 'cv2', 'cv3']),
    ...['wcr', 'wcu'],
    ...(facts.canJackknife ? ['wcr-s'] : []),
    ...(facts.clusters <= MOST_ENUMERATED_CLUSTERS ? ['enumeration'] : []),
    ...(fewTreated ? ['ferman-pinto', 'residual', 'conley-taber'] : []),
    RECOMMENDED,
  ]
  return checkMethods((asked ?? suited).map((id) => (id === RECOMMENDED ? verdict.method : id)))
}
