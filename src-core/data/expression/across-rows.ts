import { UserError } from '../../contract/errors.ts'
import { groupMeans } from '../group-mean.ts'
import { lagged } from '../lag.ts'
import type { Table } from '../table.ts'
import { commonLength, lengthOf, valuesOf, type Operand } from './operand.ts'

/** A function that reads other rows. Of those, it uses the ones that `keep` marks. */
export interface AcrossRows {
  readonly usage: string
  readonly meaning: string
  readonly fewest: number
  apply(keep: Table['keep'], args: Operand[]): Operand
}

function checkColumns(operands: readonly Operand[], usage: string): void {
  const rows = commonLength(operands)
  if (operands.every((operand) => lengthOf(operand) === rows && (rows > 1 || operand.name))) return
  throw new UserError('A constant stands where a column is needed.', `Write it as ${usage}.`)
}

function shift(name: string, direction: 1 | -1, meaning: string): AcrossRows {
  const usage = `${name}(x, n, time, unit, ...)`
  const apply: AcrossRows['apply'] = (keep, [column, distance, time, ...by]) => {
    const [periods, ...more] = distance.name || distance.kind === 'text' ? [] : valuesOf(distance).subarray(0, 2)
    if (!Number.isInteger(periods) || more.length > 0) {
      throw new UserError(`${name}() needs a whole number of periods in second place.`, `Write it as ${usage}.`)
    }
    checkColumns([column, time, ...by], usage)
    return { ...lagged(column, { periods: direction * periods, time, by, keep }).column, name: '' }
  }
  return { usage, meaning, fewest: 4, apply }
}

const MEAN_USAGE = 'group_mean(x, group, ...)'

export const ACROSS_ROWS: Readonly<Record<string, AcrossRows>> = {
  group_mean: {
    usage: MEAN_USAGE,
    meaning: "Mean of x in the row's group",
    fewest: 2,
    apply(keep, [column, ...by]) {
      checkColumns([column, ...by], MEAN_USAGE)
      return groupMeans(column, by, { keep })
    },
  },
  lag: shift('lag', 1, 'x in the same unit, n periods earlier'),
  lead: shift('lead', -1, 'x in the same unit, n periods later'),
}
