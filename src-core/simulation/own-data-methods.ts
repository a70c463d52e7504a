import type { FittedModel } from '../analysis/model.ts'
import { MOST_ROWS_FOR_ROW_BOOTSTRAP } from '../diagnostics/verdict-rules.ts'
import { methodById, RECOMMENDED } from '../inference/methods.ts'
import { type PortableModel, toPortable } from './scenarios/own-data.ts'

/** Above this, a method that visits every row runs in a simulation only when asked for by name. */
const MOST_ROWS_BY_DEFAULT = 20_000

export function quickEnough({ regression }: FittedModel, methods: string[]): string[] {
  const small = regression.data.frame.observations <= MOST_ROWS_BY_DEFAULT
  return methods.filter((id) => small || id === RECOMMENDED || !methodById(id).needs)
}

/** The model for other threads, with its data rows only if one of the methods may need them. */
export function portableFor(
  { regression, rows }: FittedModel,
  methods: string[],
  feDof: 'nested' | 'full',
): { model: PortableModel; rows?: PortableModel } {
  const needsRows = (id: string): boolean =>
    id === RECOMMENDED
      ? regression.data.frame.observations <= MOST_ROWS_FOR_ROW_BOOTSTRAP
      : methodById(id).needs !== undefined
  return {
    model: toPortable(regression, feDof),
    rows: rows && methods.some(needsRows) ? toPortable(rows.regression(), feDof) : undefined,
  }
}
