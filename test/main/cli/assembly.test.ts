import { describe, expect, it } from 'vitest'
import { commandArguments } from '../../../src-core/report/command.ts'
import { requestFrom } from '../../../src-main/cli/specs.ts'
import { fileWith, wildly, wildlyJson } from './harness.ts'

const STATES = Array.from({ length: 12 }, (_, state) => state)
const YEARS = [2001, 2002, 2003, 2004]
const nameOf = (state) => `Qzx${'abcdefghijkl'[state]}`
const law = (state, year) => Number(state < 5 && year > 2002)
const wage = (state, year) => 10 + state + law(state, year) + ((state * state * year) % 17) / 10
const csv = (name, header, rows) => fileWith(name, [header, ...rows].map((row) => `${row}\n`).join(''))
const long = (states, cells) =>
  states.flatMap((state) => YEARS.map((year) => [nameOf(state), year, ...cells(state, year)]))
const wide = (states, cell) => states.map((state) => [nameOf(state), ...YEARS.map((year) => cell(state, year))])

const WIDE_NAMES = ['state', ...YEARS.map((year) => `wage${year}`)]
const WHOLE = csv(
  'whole.csv',
  'state,year,wage,law',
  long(STATES, (state, year) => [wage(state, year), law(state, year)]),
)
const WAGES = csv(
  'wages.csv',
  'state,year,wage',
  long(STATES, (state, year) => [wage(state, year)]),
)
const WIDE = csv('wide.csv', WIDE_NAMES, wide(STATES, wage))
const FIRST = csv('first.csv', WIDE_NAMES, wide(STATES.slice(0, 11), wage))
const LAST = csv(`${nameOf(11)}.csv`, WIDE_NAMES, wide([11], wage))
const LAWS = csv(
  'laws.csv',
  'state,year,law',
  long(STATES, (state, year) => [law(state, year)]),
)
const BARE = (name, cell) => csv(name, ['state', ...YEARS], wide(STATES, cell))

const MODEL = ['--model', 'wage ~ law | state + year', '--cluster', 'state', '--time', 'year', '--methods', 'cv1']
const TEST = [...MODEL, '--param', 'law']
const JOIN = ['--join', LAWS, '--on', 'state,year']
const ALL = [FIRST, ...JOIN, '--long', 'wage', '--long-name', 'year', '--append', LAST]

describe('several files give the result of the one that they make', () => {
  const shouted = long(STATES, (state, year) => [law(state, year) || -9]).map(([name, ...rest]) =>
    [name.toUpperCase(), ...rest].join(';'),
  )
  const odd = csv('odd.csv', 'Laws\nNAME;yr;law', shouted)

  it.each([
    ['a join', [WAGES, ...JOIN]],
    ['an append, a reshape and a join, in any order of flags', ALL],
    [
      'bare years in both',
      [BARE('w.csv', wage), '--long', 'wage,law', '--join', BARE('l.csv', law), '--on', 'state,year'],
    ],
    ['a wide second file', [WAGES, '--long', 'law', '--join', BARE('l.csv', law), '--on', 'state,year']],
    [
      'two wide files, joined before the reshape',
      [
        WIDE,
        '--long',
        'wage,law',
        '--on',
        'state',
        '--join',
        csv('l2.csv', ['state', ...YEARS.map((y) => `law_${y}`)], wide(STATES, law)),
      ],
    ],
    [
      'other names, spellings and settings, and a defined key',
      [WAGES, '--join', `${odd}?header-row=2&missing=-9`, '--on', 'state=NAME,t=yr', '--merge-names', 'state'].concat([
        '--define',
        't = year + 0',
        '--define',
        'law = !missing(law)',
      ]),
    ],
  ])('%s', async (_name, data) => {
    const { n, estimate, tests, verdict } = await wildlyJson('test', WHOLE, ...TEST)
    expect(await wildlyJson('test', ...data, ...TEST)).toMatchObject({ n, estimate, tests, verdict })
  })

  it.each([
    ['describe', []],
    ['check', [...TEST, '--reps', '20']],
    ['placebo', [...MODEL, '--real-treatment', 'law', '--treated', '2', '--reps', '20']],
  ])('for %s too', async (command, flags) => {
    expect(await wildlyJson(command, ...ALL, ...flags)).toEqual(await wildlyJson(command, WHOLE, ...flags))
  })
})

it('the review finds a level of assignment in a joined column that no flag names', async () => {
  const region = (state) => (state < 5 ? 'North' : ['South', 'East', 'West'][state % 3])
  const inOne = csv(
    'one.csv',
    'state,year,wage,law,region',
    long(STATES, (s, year) => [wage(s, year), law(s, year), region(s)]),
  )
  const regions = csv(
    'regions.csv',
    'state,region',
    STATES.map((state) => [nameOf(state), region(state)]),
  )
  const { verdict } = await wildlyJson('test', WHOLE, '--join', regions, '--on', 'state', ...TEST)
  expect(verdict).toEqual((await wildlyJson('test', inOne, ...TEST)).verdict)
  expect(JSON.stringify(verdict)).toContain('region')
})

it('says what matched, and offers a reshape', async () => {
  const { stderr } = await wildly('describe', WAGES, '--join', LAST, '--on', 'state')
  expect(stderr).toMatch(/Matched 4 of 48 rows.*\n.*No match for 44 rows.*state = "Qzxa"/)
  expect((await wildly('describe', WIDE)).stderr).toContain('add --long wage --long-name year')
  expect((await wildly('test', WIDE, ...TEST)).stderr).toContain('add --long wage --long-name year')
  expect((await wildly('describe', WAGES)).stderr).toBe('')
})

it.each([
  [['--join', LAWS, '--on', 'state'], /"laws.csv" repeats 12 keys.*state = "Qzxa" \(4 rows\)/],
  [['--join', LAWS], /--join needs the columns/],
  [['--on', 'state'], /--on needs a file/],
  [[...JOIN, '--on', 'year'], /--on is given 2 times and --join 1/],
  [['--append', 'nowhere.csv'], /nowhere\.csv/],
  [['--append', `${LAWS}?page=2`], /"page".*no flag/],
  [['--long', 'hours'], /No column is named "hours"/],
  [[...JOIN, '--output', LAWS], /would replace data/],
])('refuses %j', async (flags, message) => {
  expect(await wildly('describe', WAGES, ...flags)).toMatchObject({ code: 2, stderr: expect.stringMatching(message) })
})

it('a report gives the command and every checksum, and the switch withholds files and keys', async () => {
  const open = await wildly('test', ...ALL, ...TEST, '--format', 'html')
  expect(open.stdout).toMatch(/--append \S*Qzxl.*--long wage.*--long-name year.*--join.*--on state,year/s)
  expect(open.stdout.match(/\b[0-9a-f]{64}\b/g)).toHaveLength(3)
  const closed = await wildly('test', ...ALL, ...TEST, '--format', 'html', '--confidential')
  const refused = await wildly('test', WAGES, '--join', LAWS, '--on', 'state', ...TEST, '--confidential')
  const lagged = ['--define', 'law = lag(wage, 1, year, year)', '--confidential']
  const repeated = await wildly('test', WAGES, ...TEST, ...lagged)
  expect([closed.code, refused.code, repeated.code]).toEqual([0, 2, 2])
  expect(closed.stdout).toContain('--on state,year')
  expect(JSON.stringify([closed, refused, repeated])).not.toMatch(/qzx|year = 2001/i)
})

it('the reproducing command has the flags again, odd names included', () => {
  const on = [[{ column: 'a, b', other: 'x=y' }], [{ column: 'year', other: 'year' }]]
  const assembly = {
    append: ['b.csv?sheet=2'],
    appendName: 'its file',
    join: ['c', 'd'],
    on,
    long: ['w w'],
    longName: 't',
  }
  const request = requestFrom('test', 'a.csv', { model: 'y ~ x', param: 'x', cluster: ['g'], ...assembly })
  expect(commandArguments(request).slice(2, 18).join(' ')).toBe(
    '--append b.csv?sheet=2 --append-name `its file` --long `w w` --long-name t --join c --on `a, b`=`x=y` --join d --on year',
  )
})
