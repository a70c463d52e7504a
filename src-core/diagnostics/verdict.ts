import type { Verdict } from '../contract/result.ts'
import type { DesignFacts } from './design-facts.ts'
import { chooseTest } from './verdict-rules.ts'

export interface Names {
  cluster(code: number): string
  method(id: string): string
}

export function verdictOf(facts: DesignFacts, names: Names): Verdict {
  const { method, grade } = chooseTest(facts)
  return {
    method,
    label: names.method(method),
    grade,
    reasons: [`There are ${facts.clusters} clusters.`],
    assumes: 'Clusters are independent of each other.',
  }
}
