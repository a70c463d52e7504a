import { describe, expect, test } from 'vitest'
import { Random } from '../../../src-core/numerics/random.ts'
import { analysed, fixed, idsOf, renamed, stateRows, trialRows } from './studies.ts'

const DID = 'y ~ law | state + year'
const trial = trialRows()
const states = stateRows()
const counties = stateRows({ states: 20, counties: 4, startOf: (state) => (state % 2 ? 2006 : Infinity) })
const twoStates = stateRows({ states: 2, years: 2, counties: 40, startOf: (state) => (state ? 2001 : Infinity) })
const withCells = states.map((row) => ({ ...row, cell: 100 * row.year + row.state }))
const recurring = counties.map((row) => ({ ...row, county: row.county % 100 }))
const taxed = counties.map((row) => ({ ...row, tax: Math.sin(row.state * row.year) }))
const coded = renamed(trial, { school_id: 'v7', student_id: 'v1' })

describe('a mistake is found, named and mended by its fix', () => {
  test.each([
    ['pupils, where schools were drawn', trial, 'y ~ treated', 'student_id', 'assignment-level', '"school_id"'],
    ['the same under names that say nothing', coded, 'y ~ treated', 'v1', 'assignment-level', '"v7"'],
    ['a trait that crosses the schools', trial, 'y ~ treated', 'age', 'assignment-level', '"school_id"'],
    ['the arms of the trial', trial, 'y ~ treated', 'treated', 'not-a-grouping', '"school_id"'],
    ['counties under state laws', counties, 'y ~ law | county + year', 'county', 'assignment-level', '"state"'],
    ['county numbers that recur', recurring, DID, 'county', 'assignment-level', '"state"'],
    ['counties under a state tax', taxed, 'y ~ tax | county + year', 'county', 'assignment-level', '"state"'],
    ['years', states, DID, 'year', 'assignment-level', '"state" and persists'],
    ['state-by-year cells', withCells, DID, 'cell', 'assignment-level', '"state" and persists'],
    ['a rate', states, DID, 'jobless', 'not-a-grouping', '"jobless" is a measurement'],
    ['no effects in a panel', states, 'y ~ law', 'state', 'missing-effects', '"state" and with changes over "year"'],
    ['no period effects', states, 'y ~ law | state', 'state', 'missing-effects', 'Fixed effects for year'],
    ['a trend for period effects', states, 'y ~ law + year | state', 'state', 'missing-effects', 'over "year"'],
    ['no group effects', states, 'y ~ law | year', 'state', 'missing-effects', 'Fixed effects for state'],
  ])('%s', (_, rows, formula, cluster, id, named) => {
    const { verdict } = analysed(rows, formula, cluster)
    expect(verdict.findings).toMatchObject([{ id, message: expect.stringContaining(named) }])
    expect(verdict.grade).toBe('unreliable')
    expect(fixed(rows, formula, cluster).verdict).toMatchObject({ findings: [], grade: 'reliable' })
  })

  test('the fix of missing effects gives the difference in differences', () => {
    expect(analysed(states, 'y ~ law', 'state').estimate).toBeGreaterThan(1)
    expect(fixed(states, 'y ~ law', 'state').estimate).toBe(analysed(states, DID, 'state').estimate)
  })

  test('a change for everyone at once is set by time', () => {
    const rows = states.map((row) => ({ ...row, reform: +(row.year > 2005) }))
    const [finding] = analysed(rows, 'y ~ reform | state', 'state').verdict.findings
    expect(finding).toMatchObject({ id: 'assignment-level', fix: { changes: { cluster: ['year', 'state'] } } })
  })

  test('a level with some missing values is still found', () => {
    const rows = trial.map((row, i) => ({ ...row, school_id: i % 50 === 0 ? NaN : row.school_id }))
    expect(idsOf(analysed(rows, 'y ~ treated', 'student_id'))).toEqual(['assignment-level'])
  })

  test('rows in any order, and more than are screened, give the same finding', () => {
    const rows = trialRows({ pupils: 200 }).map((row, student_id) => ({ ...row, student_id }))
    const random = new Random('order')
    const shuffled = rows.map((row) => [random.uniform(), row]).sort(([a], [b]) => a - b)
    const [sorted, mixed] = [rows, shuffled.map(([, row]) => row)].map((all) =>
      analysed(all, 'y ~ treated', 'student_id'),
    )
    expect(sorted.verdict.findings).toHaveLength(1)
    expect(mixed.verdict.findings).toEqual(sorted.verdict.findings)
  })
})

test('with two states, both clusterings say what can be reported, and neither sends the user to the other', () => {
  const formula = 'y ~ law | county + year'
  const [finding] = analysed(twoStates, formula, 'county').verdict.findings
  expect(finding.message).toMatch(/set by "state".*honestly report the estimate/)
  const { verdict } = fixed(twoStates, formula, 'county')
  expect(verdict).toMatchObject({ grade: 'unreliable', findings: [] })
  expect(verdict.reasons).toEqual([expect.stringMatching(/honestly report the estimate/)])
})

test('staggered starts with a growing effect give the wrong sign, and a finding', () => {
  const rows = stateRows({ years: 20, startOf: (state) => 2002 + 4 * (state % 4), effectOf: (since) => 0.5 * since })
  const result = analysed(rows, DID, 'state')
  expect(result.estimate).toBeLessThan(0)
  expect([idsOf(result), result.verdict.grade]).toEqual([['negative-weights'], 'caution'])
  const mended = fixed(rows, DID, 'state')
  expect([idsOf(mended), mended.estimate > 0.5]).toEqual([[], true])
})

describe('a sound model raises no alarm', () => {
  const cohorts = renamed(states, { effyear: 'v2', ever: 'v3' })
  const dates = states.map((row) => ({ ...row, v4: row.ever ? 400 * (row.effyear - 2000) + row.state : 0 }))
  const common = stateRows({ startOf: (state) => (state % 2 ? 2006 : Infinity) })
  const unbalanced = common
    .map((row) => ({ ...row, after: +(row.year >= 2006) }))
    .filter(({ state, after }) => !(state === 1 && after))
  const regions = states.map((row) => ({ ...row, region: row.state % 4 }))
  const arms = trial.map((row) => ({ ...row, v5: row.student_id % 4, offered: +(row.student_id % 4 === 1) }))
  const eligible = trial.map((row) => ({ ...row, eligible: +(row.age >= 14) }))
  test.each([
    ['schools', trial, 'y ~ treated', 'school_id'],
    ['pairs of schools', trial, 'y ~ treated | pair', 'pair'],
    ["a pupil's own trait", trial, 'y ~ boy', 'student_id'],
    ['pupils drawn for the arms of a trial', arms, 'y ~ offered', 'student_id'],
    ['a threshold in age', eligible, 'y ~ eligible', 'student_id'],
    ['both effects, though a column groups the states by their start', states, DID, 'state'],
    ['the same under names that say nothing', cohorts, DID, 'state'],
    ['exact dates of adoption', dates, DID, 'state'],
    ['regions that hold treated and untreated states', regions, DID, 'state'],
    ['dummies for the effects', states, 'y ~ law + factor(state) + factor(year)', 'state'],
    ['dummies for "treated" and "after", with a state that drops out', unbalanced, 'y ~ law + ever + after', 'state'],
    ['counties clustered by state', counties, 'y ~ law | county + year', 'state'],
    ['a regressor that is noise, with no effects', states, 'y ~ jobless', 'state'],
    ['a trait of states', states, 'y ~ ever | year', 'state'],
    ['a trend', states, 'y ~ year | state', 'state'],
  ])('%s', (_, rows, formula, cluster) => {
    expect(analysed(rows, formula, cluster).verdict).toMatchObject({ findings: [], grade: 'reliable' })
  })

  test('a column that only the one treated state has to itself is no level', () => {
    const rows = stateRows({ startOf: (state) => (state ? Infinity : 2006) })
    const divided = rows.map((row) => ({ ...row, region: row.state && 1 + (row.state % 6) }))
    expect(idsOf(analysed(divided, DID, 'state', { cellSize: 'population' }))).toEqual([])
  })
})

describe('settings that void the grade', () => {
  const ofStates = (count) => stateRows({ states: count }).map((row) => ({ ...row, x: row.jobless }))
  const judged = (count, options) => analysed(ofStates(count), 'y ~ x | state + year', 'state', options)
  test.each([
    [14, { wildWeights: 'mammen', tail: 'equal-tail' }, 'wild-weights', 'unreliable'],
    [40, { wildWeights: 'normal' }, 'wild-weights', 'caution'],
    [6, { wildWeights: 'rademacher' }, 'wild-weights', 'unreliable'],
    [14, { draws: 9 }, 'few-draws', 'unreliable'],
    [14, { draws: 59 }, 'few-draws', 'caution'],
    [14, { draws: 100 }, 'few-draws', 'caution'],
    [14, { draws: 199, level: 0.999 }, 'few-draws', 'unreliable'],
    [14, { drawBy: ['year'] }, 'draw-by', 'caution'],
  ])('%i clusters with %o', (count, options, id, grade) => {
    const result = judged(count, options)
    expect([idsOf(result), result.verdict.grade]).toEqual([[id], grade])
    expect(idsOf(fixed(ofStates(count), 'y ~ x | state + year', 'state', options))).toEqual([])
  })

  test.each([
    { draws: 99 },
    { draws: 1000 },
    { wildWeights: 'webb' },
    { wildWeights: 'rademacher', tail: 'equal-tail' },
  ])('%o is sound', (options) => expect(judged(14, options).verdict).toMatchObject({ findings: [], grade: 'reliable' }))
})

describe('with one treated state', () => {
  const rows = stateRows({ startOf: (state) => (state ? Infinity : 2006) })

  test('a size column is asked for, unless a size or a weight is given', () => {
    const [finding] = analysed(rows, DID, 'state').verdict.findings
    expect(finding).toMatchObject({ id: 'cell-size', fix: { changes: { cellSize: 'population' } } })
    expect(analysed(renamed(rows, { population: 'v9' }), DID, 'state').verdict.findings[0].fix.choose).toBe('cellSize')
    expect(idsOf(analysed(rows, DID, 'state', { weights: 'population' }))).toEqual([])
    expect(idsOf(fixed(rows, DID, 'state'))).toEqual([])
  })

  test('the time variable is asked for where the model does not show it', () => {
    const formula = 'y ~ law + factor(state) + factor(year)'
    expect(idsOf(analysed(rows, formula, 'state'))).toEqual(['no-time'])
    expect(fixed(rows, formula, 'state').verdict.method).toBe('ferman-pinto')
  })

  test('two-way clustering does not hide it behind the years', () => {
    const long = stateRows({ years: 30, startOf: (state) => (state ? Infinity : 2015) })
    const { verdict } = analysed(long, DID, ['state', 'year'])
    expect([verdict.grade, verdict.reasons[0]]).toEqual(['unreliable', expect.stringContaining('Only 1 of 40')])
  })
})

test('an accepted finding is kept with the result, and no longer holds the grade down', () => {
  const open = analysed(states, 'y ~ law', 'state').verdict
  expect(analysed(states, 'y ~ law', 'state', { accept: ['missing-effects'] }).verdict).toMatchObject({
    grade: 'reliable',
    findings: [],
    accepted: [{ id: 'missing-effects', message: open.findings[0].message }],
  })
  expect(analysed(states, 'y ~ law', 'state', { accept: ['few-draws'] }).verdict).toEqual(open)
})

describe('the design reads the same however it is written', () => {
  const rows = stateRows({ years: 6, startOf: (state) => (state < 2 ? 2003 : Infinity) })
  const diagnosis = ({ verdict, diagnostics }) => {
    const { kind, neverTreated, paths } = diagnostics.treatment ?? {}
    const { method, grade, reasons } = verdict
    return {
      method,
      grade,
      reasons,
      ids: idsOf({ verdict }),
      treated: diagnostics.treatedClusters,
      kind,
      neverTreated,
      paths,
    }
  }
  const fiscal = ['FY97', 'FY98', 'FY99', 'FY00', 'FY01', 'FY02']
  test.each([
    ['1 to 0', (row) => ({ law: 1 - row.law })],
    ['1 and 2', (row) => ({ law: 1 + row.law })],
    ['text whose treated level sorts first', (row) => ({ law: row.law ? 'Ban' : 'No ban' })],
    ['fiscal years across 2000', (row) => ({ year: fiscal[row.year - 2000] })],
  ])('%s', (_, recode) => {
    const recoded = rows.map((row) => ({ ...row, ...recode(row) }))
    expect(diagnosis(analysed(recoded, DID, 'state'))).toEqual(diagnosis(analysed(rows, DID, 'state')))
  })

  test('an event study with the treated group as a factor', () => {
    const [plain, factored] = ['ever', 'factor(ever)'].map((group) =>
      analysed(rows, `y ~ ${group}:factor(year, ref = 2002) | state + year`, 'state', { testing: 'each' }),
    )
    expect([factored, ...factored.each].map(diagnosis)).toEqual([plain, ...plain.each].map(diagnosis))
    expect(factored.each.map(({ estimate }) => estimate)).toEqual(plain.each.map(({ estimate }) => estimate))
  })
})

test('look-alike names among the clusters get a warning', () => {
  const rows = states.map((row) => ({
    ...row,
    state: row.state === 0 && row.year > 2005 ? 'st 0.' : `St ${row.state}`,
  }))
  expect(analysed(rows, DID, 'state').warnings.join()).toMatch(/"St 0" and "st 0." look like one name/i)
})
