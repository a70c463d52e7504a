import { describe, expect, it } from 'vitest'
import { applySteps, checkStep, columnsMadeBy, type Step } from '../../../src-core/data/steps.ts'
import type { TreatmentStep } from '../../../src-core/data/treatment.ts'
import { cellsOf, makeTable, refusal, type Cells } from './helpers.ts'

describe('changing a kind', () => {
  const change = (cells: Cells, settings: Omit<Step & { type: 'kind' }, 'type' | 'column'>) =>
    cellsOf(applySteps(makeTable({ x: cells }), [{ type: 'kind', column: 'x', ...settings }]).column('x'))

  it('converts between the kinds', () => {
    expect(change(['007', '1.5', 'refused', null], { kind: 'number' })).toEqual([7, 1.5, null, null])
    expect(change([1, 2.5, null], { kind: 'text' })).toEqual(['1', '2.5', null])
    expect(change([0.1 + 0.2, 0.3], { kind: 'text' })).toEqual(['0.30000000000000004', '0.3'])
    expect(change([1990, 20200304], { kind: 'date' })).toEqual(['date 1990-01-01', 'date 2020-03-04'])
    expect(change(['date 2020-03-04'], { kind: 'text' })).toEqual(['2020-03-04'])
    expect(change(['TRUE', 'false', 'unsure'], { kind: 'number' })).toEqual([1, 0, null])
  })

  it('asks about text with two meanings', async () => {
    expect(await refusal(() => change(['1,234'], { kind: 'number' }))).toMatch(/1234 or 1\.234/)
    expect(change(['1,234'], { kind: 'number', decimal: 'comma' })).toEqual([1.234])
    expect(await refusal(() => change(['03/04/2020'], { kind: 'date' }))).toMatch(/2020-04-03 or 2020-03-04/)
    expect(change(['03/04/2020'], { kind: 'date', dateOrder: 'mdy' })).toEqual(['date 2020-03-04'])
  })

  it('refuses to empty a column, or to guess what a count of days starts from', async () => {
    expect(await refusal(() => change(['Ohio'], { kind: 'number' }))).toMatch(/No cell/)
    expect(await refusal(() => change([43894], { kind: 'date' }))).toMatch(/neither a year nor a date/)
  })
})

describe('steps', () => {
  const table = makeTable({ x: [1, 0, 4], answer: ['1', 'refused', '3'] })

  it('apply in order and leave the table as it was', () => {
    const result = applySteps(table, [
      { type: 'compute', name: 'root', expression: 'sqrt(x)' },
      { type: 'filter', expression: 'root > 0' },
      { type: 'compute', name: 'twice', expression: '2 * root' },
      { type: 'filter', expression: 'twice < 4' },
    ])
    expect(cellsOf(result.column('twice'))).toEqual([2, 0, 4])
    expect([...result.keep!]).toEqual([1, 0, 0])
    expect(table.names).toEqual(['x', 'answer'])
  })

  it('say what they cost before they are saved', async () => {
    expect(checkStep(table, { type: 'compute', name: 'y', expression: 'log(x)' })).toEqual(['"y" is missing in 1 row.'])
    expect(checkStep(table, { type: 'kind', column: 'answer', kind: 'number' })[0]).toMatch(/^1 cell could not be read/)
    expect(checkStep(table, { type: 'filter', expression: 'x' })).toEqual(['The filter leaves 2 rows.'])
    expect(await refusal(() => checkStep(table, { type: 'compute', name: 'x', expression: '1' }))).toMatch(/already/)
    expect(await refusal(() => checkStep(table, { type: 'compute', name: 'y', expression: 'answer * 2' }))).toMatch(
      /text/,
    )
  })
})

describe('the treatment builder', () => {
  const years = [2000, 2002, 2004, 2006, 2008]
  const panel = makeTable({
    state: [...years.map(() => 'A'), ...years.map(() => 'B'), 'C', 'C', null, 'A'],
    year: [...years, ...years, 2008, null, 2008, null],
  })
  const step: TreatmentStep = {
    type: 'treatment',
    name: 'law',
    group: 'state',
    time: 'year',
    starts: [
      { group: 'A', start: 2002 },
      { group: 'B', start: 2005 },
    ],
  }
  const built = (changes: Partial<TreatmentStep>, name = 'law', table = panel) =>
    cellsOf(applySteps(table, [{ ...step, ...changes }]).column(name))
      .map((cell) => cell ?? '.')
      .join('')

  it('treats each group from its own start', () => expect(built({})).toBe('01111' + '00011' + '00..'))

  it('treats groups throughout when there is no time', () => {
    expect(built({ time: undefined, starts: [{ group: 'B' }] })).toBe('00000' + '11111' + '00.0')
  })

  it('counts event time in periods, bins the ends and leaves out the reference', () => {
    const events = { before: 2, after: 1 }
    expect(columnsMadeBy({ ...step, events })).toEqual(['law', 'law_lead2', 'law_lag0', 'law_lag1'])
    expect(built({ events }, 'law_lead2')).toBe('00000' + '11000' + '00..')
    expect(built({ events }, 'law_lag0')).toBe('01000' + '00010' + '00..')
    expect(built({ events }, 'law_lag1')).toBe('00111' + '00001' + '00..')
  })

  it('goes on counting periods for starts outside the data', () => {
    const starts = [
      { group: 'A', start: 1996 },
      { group: 'B', start: 2012 },
    ]
    const changes = { starts, events: { before: 3, after: 3 } }
    expect(built(changes, 'law_lag2')).toBe('10000' + '00000' + '00..')
    expect(built(changes, 'law_lead2')).toBe('00000' + '00001' + '00..')
  })

  it('counts a period that no row has', () => {
    const gapped = makeTable({ state: ['A', 'A', 'A', 'A', 'A'], year: [2000, 2001, 2002, 2004, 2005] })
    const changes = { starts: [{ group: 'A', start: 2002 }], events: { before: 1, after: 3 } }
    expect(built(changes, 'law_lag1', gapped)).toBe('00000')
    expect(built(changes, 'law_lag2', gapped)).toBe('00010')
  })

  it('takes dates as text and numeric groups', () => {
    const months = makeTable({
      state: [7, 7, 7, 8],
      year: ['date 2020-01-01', 'date 2020-02-01', 'date 2020-03-01', 'date 2020-03-01'],
    })
    const changes = { starts: [{ group: 7, start: '2020-02-01' }], events: { before: 1, after: 1 } }
    expect(built(changes, 'law', months)).toBe('0110')
    expect(built(changes, 'law_lag1', months)).toBe('0010')
  })

  it.each<[Partial<TreatmentStep>, RegExp]>([
    [{ starts: [{ group: 'Z', start: 2002 }] }, /"Z" does not occur/],
    [{ starts: [...step.starts, { group: 'A', start: 2004 }] }, /listed twice/],
    [{ time: undefined }, /need a time column/],
    [{ time: 'state' }, /holds text/],
    [{ events: { before: 0, after: 2 } }, /reference period/],
    [{ starts: [{ group: 'A' }], events: { before: 1, after: 1 } }, /start for every/],
  ])('refuses %j', async (changes, message) => expect(await refusal(() => built(changes))).toMatch(message))
})
