import type { Reshape } from '../../../src-core/data/combine/reshape.ts'
import { periodName, setsToOffer, wideSets } from '../../../src-core/data/combine/wide.ts'
import { unusedName } from './save-step.ts'

export const BARE_NAME = 'value'

/** The reshape that these column names suggest. Numbered names such as q1 and q2 are left for the user to tick. */
export function suggestedReshape(names: readonly string[]): Reshape {
  const offered = setsToOffer(names)
  const [first] = offered.length > 0 ? offered : wideSets(names)
  return {
    stubs: offered.map(({ stub }) => stub).filter(Boolean),
    bare: offered.some(({ stub }) => stub === '') ? unusedName(names, BARE_NAME) : undefined,
    name: unusedName(names, first ? periodName(first.columns) : 'year'),
  }
}

export function isEmpty({ stubs, bare }: Reshape): boolean {
  return stubs.length === 0 && bare === undefined
}
