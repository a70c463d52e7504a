import { expect, test } from 'vitest'
import { applySteps, stepSchema } from '../../../src-core/data/steps.ts'
import { tableOf } from '../../../src-core/data/table.ts'
import { tableFrom } from '../support/samples.ts'

const STEP = { type: 'treatment', name: 'law', group: 'g', time: 't', starts: [], startColumn: 'start' }
const days = (date) => Date.parse(date) / 86_400_000

/** Two groups in three periods; the first has the given starts in its rows, and the second `never`. */
function lawOf(periods, starts, never, dates = []) {
  const rows = [0, 1].flatMap((g) => periods.map((t, i) => ({ g, t, start: g === 0 ? starts[i] : never })))
  const plain = tableFrom(rows)
  const table = tableOf(
    plain.names.map((name) => ({ ...plain.column(name), ...(dates.includes(name) && { kind: 'date' }) })),
  )
  return applySteps(table, [stepSchema.parse(STEP)])
    .column('law')
    .values.join('')
}

const YEARS = [2001, 2002, 2003]
const thrice = (start) => Array(3).fill(start)

test.each([
  ['empty is never', YEARS, thrice(2002), NaN],
  ['so is 0, before the first period', YEARS, thrice(2002), 0],
  ['so is a start after the last', YEARS, thrice(2002), 9999],
  ['one row may give the start of its group', YEARS, [2002, NaN, NaN], NaN],
  ['0 is a start where it is a period', [-1, 0, 1], thrice(0), NaN],
  ['a date starts in its year', YEARS, thrice(days('2002-07-01')), NaN, ['start']],
  ['a year starts on its first day', ['2001-12-01', '2002-01-01', '2002-02-01'].map(days), thrice(2002), NaN, ['t']],
  ['periods may be text', ['FY99', 'FY00', 'FY01'], thrice('FY00'), null],
])('%s', (_, ...given) => {
  expect(lawOf(...given)).toBe('011000')
})

test('starts that cannot be placed are refused', () => {
  expect(() => lawOf(YEARS, [2002, 2003, 2003], NaN)).toThrow(/more than one start/)
  expect(() => lawOf(YEARS, thrice('soon'), null)).toThrow(/not written like the periods/)
  expect(stepSchema.safeParse({ ...STEP, starts: [{ group: 0 }] }).success).toBe(false)
})
