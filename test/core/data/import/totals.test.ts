import seedrandom from 'seedrandom'
import { describe, expect, it } from 'vitest'
import { withChoice, type ImportOptions } from '../../../../src-core/data/import/options.ts'
import { streamColumns } from '../../../../src-core/data/import/read.ts'
import { contentsOf, open, read } from '../helpers.ts'
import { FORMATS, PANEL, PANEL_NAMES, sumOf, toCsv, type Row } from '../writers/tables.ts'

const STATES = [...new Set(PANEL.map(([state]) => String(state)))]
const YEARS = [...new Set(PANEL.map(([, year]) => year))]
const ofState = (state: string) => PANEL.filter(([name]) => name === state)
const ofYear = (year: Row[number]) => PANEL.filter((row) => row[1] === year)
const total = (state: Row[number], year: Row[number], rows = PANEL): Row => [state, year, ...sumOf(rows, 2)]
const byState = (label: (state: string) => [Row[number], Row[number]]) =>
  STATES.flatMap((state) => [...ofState(state), total(...label(state), ofState(state))])

const WITH_TOTALS: Record<string, Row[]> = {
  'a last row': [...PANEL, total('Total', null)],
  'a first row': [total('TOTAL:', null), ...PANEL],
  'a label among the years': [...PANEL, total(null, 'Total')],
  'a label in another script': [...PANEL, total('合計', null)],
  'an unknown label': [...PANEL, total('Jumla', null)],
  'no label': [...PANEL, total(null, null)],
  'an average after the total': [...PANEL, total('Total', null), ['Average', null, 0.4, 0.1, 11]],
  'means without a label': [...PANEL, [null, null, ...sumOf(PANEL, 2).map((sum) => Number((sum / 48).toFixed(4)))]],
  'summary statistics': [...PANEL, ['Std. Dev.', null, 0.44, 1.1, 0.98], ['N', null, 48, 48, 48]],
  'subtotals as Excel inserts them': [...byState((state) => [`${state} Total`, null]), total('Grand Total', null)],
  'subtotals labelled in the year': byState((state) => [state, 'All years']),
  'subtotals without a label': [...byState((state) => [state, null]), total(null, null)],
  'subtotals above their rows': STATES.flatMap((state) => [total(state, null, ofState(state)), ...ofState(state)]),
  'totals of each year, in a block': [...YEARS.map((year) => total('United States', year, ofYear(year))), ...PANEL],
  'totals of each year, with an unknown label': [...PANEL, ...YEARS.map((year) => total('Bund', year, ofYear(year)))],
}

describe.each(FORMATS)('in %s', (_, write) => {
  const table = (rows: Row[], options?: ImportOptions) => read(write([PANEL_NAMES, ...rows]), options)

  it.each(Object.keys(WITH_TOTALS))('totals are left out, and can be put back: %s', async (name) => {
    const rows = WITH_TOTALS[name]
    const found = await table(rows)
    expect(contentsOf(found.table)).toEqual(contentsOf((await table(PANEL)).table))
    const choices = found.notes.flatMap((note) => (note.rows?.leftOut ? (note.choices ?? []) : []))
    const options = choices.reduce((chosen, choice) => withChoice(chosen, choice.options), {})
    expect((await table(rows, options)).rows).toBe(rows.length)
  })

  it('a cross-section loses its nation, wherever that stands and though its parts are rounded', async () => {
    const states: Row[] = STATES.map((state, i) => [state, 1200 + 137 * i * i, 4 + i / 10])
    const nation: Row = ['United States', sumOf(states, 1)[0] + 1, 4.4]
    for (const position of [0, 3, states.length]) {
      const { rows, messages } = await read(
        write([['state', 'jobs', 'rate'], ...states.toSpliced(position, 0, nation)]),
      )
      expect([rows, messages]).toEqual([states.length, expect.stringMatching(/Left out 1 \w+ of totals/)])
    }
  })

  it('a firm named Total stays, with a warning, and counts towards the real total', async () => {
    const firms = PANEL.map(([state, ...rest]): Row => [state === STATES.at(-1) ? 'Total' : state, ...rest])
    const { rows, messages } = await table([...firms, total('Total', null)])
    expect(rows).toBe(PANEL.length)
    expect(messages).toMatch(/Kept 6 \w+ labelled like a total/)
    expect((await table(firms, { totals: 'drop' })).rows).toBe(PANEL.length - 6)
    expect(
      (
        await read(
          write([
            ['firm', 'y'],
            ['Shell', 5.5],
            ['BP', 7],
            ['Total', 6],
          ]),
        )
      ).rows,
    ).toBe(3)
  })

  it('a nation that is no sum is warned of among its states, but not among countries', async () => {
    const rates = (...names: string[]) =>
      read(write([['place', 'rate'], ...names.map((name, i) => [name, 4.1 + i / 4])]))
    expect((await rates('United States', 'Ohio', 'Georgia', 'Utah')).messages).toMatch(/Kept 1 .*--drop-rows 2/)
    expect((await rates('United States', 'Chile', 'France', 'Kenya')).messages).toBe('')
  })

  it('a category of totals stays, since a filter may want it', async () => {
    const rows = PANEL.flatMap(([state, year], i): Row[] => [
      [state, year, 'Men', 300 + 7 * i],
      [state, year, 'Women', 900 - 3 * i],
      [state, year, 'Total', 1200 + 4 * i],
    ])
    const found = await read(write([['state', 'year', 'sex', 'deaths'], ...rows]))
    expect([found.rows, found.messages]).toEqual([
      rows.length,
      expect.stringMatching(/Kept 48 .* category.*--totals drop/),
    ])
  })

  it('a category that only now and then equals the others stays whole, and raises no alarm', async () => {
    const rows = PANEL.flatMap(([state, year], i): Row[] => [
      [state, year, 'Falls', 30.123456 + i],
      [state, year, 'Fires', 9.5],
      [state, year, 'All', 39.623456 + i + (i % 20)],
    ])
    expect(await read(write([['state', 'year', 'cause', 'rate'], ...rows]))).toMatchObject({ rows: 144, messages: '' })
  })

  it('any row can be left out by its line', async () => {
    const { rows, messages } = await table(PANEL, { dropRows: [2, 5] })
    expect([rows, messages]).toEqual([PANEL.length - 2, expect.stringMatching(/Left out 2 \w+ at your request/)])
    expect((await table(PANEL, { dropRows: [99] })).messages).toMatch(/no row of data to leave out in \w+ 99/)
  })
})

it('leaves out the same rows whichever columns are read, and in however many batches', async () => {
  const content = toCsv([PANEL_NAMES, ...WITH_TOTALS['subtotals without a label']])
  expect((await read(content, {}, { mentionedIn: ['state'] })).rows).toBe(PANEL.length)
  expect((await streamColumns(await open(content), { memory: 1, onColumn() {} })).rows).toBe(PANEL.length)
})

describe('a large file', () => {
  const random = seedrandom('large')
  const rows = Array.from({ length: 40_000 }, (_, i): Row => [
    `unit ${i >> 12}`,
    i % 7,
    Math.round(1e5 * random()) / 100,
  ])
  const sums = sumOf(rows, 1)

  it.each<[string, Row[]]>([
    [
      'a labelled total in the middle',
      rows.toSpliced(30_000, 0, ['So far: total', ...sumOf(rows.slice(0, 30_000), 1)]),
    ],
    ['an unknown label in the middle', rows.toSpliced(30_000, 0, ['Jumla', ...sumOf(rows.slice(0, 30_000), 1)])],
    ['an unknown label at the end', [...rows, ['Jumla', ...sums]]],
    ['an unknown label at the start', [['Jumla', ...sums], ...rows]],
  ])('loses %s', async (_, written) => {
    expect((await read(toCsv([['g', 'x', 'y'], ...written]), {}, { mentionedIn: ['g'] })).rows).toBe(rows.length)
  })
})

it('takes no answer in a survey for a total, and raises no alarm', async () => {
  const random = seedrandom('survey')
  const whole = (below: number) => Math.floor(below * random())
  const answer = () => [null, 'None', 'Some', 'All', 'Average', 'Total', 'Total loss'][whole(7)]
  const rare = () => (whole(9) > 0 ? null : ['Partial', 'Total'][whole(2)])
  const rows = Array.from({ length: 1500 }, (): Row => [
    `s${whole(9)}`,
    answer(),
    answer(),
    answer(),
    rare(),
    1 + whole(7),
  ])
  expect(await read(toCsv([['state', 'a', 'b', 'c', 'damage', 'y'], ...rows]))).toMatchObject({
    rows: 1500,
    messages: '',
  })
})

it('takes no row of random data for a total, with small counts, blank keys and a firm named Total', async () => {
  const random = seedrandom('no totals')
  const whole = (below: number) => Math.floor(below * random())
  const draws = [
    () => whole(2),
    () => whole(6),
    () => 100 * whole(20),
    () => whole(900),
    () => (whole(400) - 200) / 100,
  ]
  for (let trial = 0; trial < 150; trial++) {
    const measures = Array.from({ length: 2 + whole(4) }, () => draws[whole(draws.length)])
    const years = 3 + whole(4)
    const rows = Array.from({ length: years * (4 + whole(8)) }, (_, i): Row => {
      const firm = Math.floor(i / years)
      const name = firm === 2 ? 'Total' : random() < 0.05 ? null : `firm ${firm}`
      return [name, 2001 + (i % years), ...measures.map((draw) => draw())]
    })
    const content = toCsv([['firm', 'year', ...measures.map((_, i) => `x${i}`)], ...rows])
    expect((await read(content)).rows, content).toBe(rows.length)
  }
})
