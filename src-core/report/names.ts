// Names for analyses that the user has not named.
import { unquoteName } from '../data/table.ts'
import { outcomeTerms } from '../model/outcomes.ts'
import { ESTIMATOR_INFO } from '../spec/declared-options.ts'
import type { AnalysisInput } from '../spec/specs.ts'
import { countOf, joinWords } from './format.ts'
import { labellerFor } from './labels.ts'

const LONGEST = 160

function few(names: readonly string[], noun: string): string {
  return names.length > 2 ? countOf(names.length, noun) : joinWords(names.map(unquoteName))
}

/** "score on treated, with 3 controls, pair effects, boy = 1". Undefined until there is an outcome and a term to test. */
export function nameAfterContent(draft: Partial<AnalysisInput>): string | undefined {
  const { outcome, param = [], regressors = [], fixedEffects = [], where, splitBy, weights } = draft
  if (!outcome || param.length === 0) return undefined
  const controls = regressors.filter((term) => !param.includes(term))
  const parts = [
    `${few(outcomeTerms(outcome), 'outcome')} on ${few(param, 'term')}`,
    where && labellerFor([]).condition(where),
    splitBy && `by ${unquoteName(splitBy)}`,
    controls.length > 0 && `with ${few(controls, 'control')}`,
    fixedEffects.length > 0 && `${fixedEffects.map(unquoteName).join(' + ')} effects`,
    draft.by && (draft.by === 'event-time' ? 'event study' : 'by cohort'),
    weights && 'weighted',
    draft.aggregate && 'cell means',
    ESTIMATOR_INFO.slice(1).find(({ id }) => id === draft.estimator)?.title,
  ]
  const name = parts.filter(Boolean).join(', ')
  return name.length > LONGEST ? `${name.slice(0, LONGEST - 1)}…` : name
}

/** Whether Wildly gave the name, so that it may follow the analysis's content and is left out of a table's heading. */
export function isAutomaticName(name: string, draft: Partial<AnalysisInput>): boolean {
  const own = nameAfterContent(draft)
  return /^Analysis \d+$| \(copy(?: \d+)?\)$/.test(name) || name === own || name.replace(/ \(\d+\)$/, '') === own
}
