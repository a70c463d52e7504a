import * as fc from 'fast-check'
import { expect, it } from 'vitest'
import { UserError } from '../../../src-core/contract/errors.ts'
import { worded } from '../../../src-core/contract/message.ts'
import { quoteName } from '../../../src-core/data/table.ts'
import { METHOD_INFO } from '../../../src-core/inference/methods.ts'
import { nameAfterContent } from '../../../src-core/report/names.ts'
import {
  CLOSED,
  codeOf,
  exportsOf,
  leaksIn,
  markedAnalysis,
  markedCheck,
  markedDescription,
  markedPlacebo,
  markedTable,
  nameOf,
  OPEN,
} from './marked.ts'

const YEAR_EFFECTS = { fixedEffects: ['year'] }

/** Ways to bring a cluster's name into a model. `name` is a state's name, and `quoted` the same as a text constant. */
const MODELS = {
  'the plain model': () => ({ methods: METHOD_INFO.map(({ id }) => id) }),
  'dummies of the states': () => ({ ...YEAR_EFFECTS, regressors: ['law', 'factor(state)'] }),
  'collinear dummies of their codes': () => ({ regressors: ['law', 'factor(sid)'] }),
  'dummies of their counties': () => ({ ...YEAR_EFFECTS, regressors: ['law', 'county'] }),
  'dummies of neighbours': () => ({ regressors: ['law', 'neighbour'] }),
  'dummies of an expression': () => ({ ...YEAR_EFFECTS, regressors: ['law', 'factor(sid + 1)'] }),
  'a column named after one': ({ dummy }) => ({ ...YEAR_EFFECTS, regressors: ['law', dummy], param: [dummy] }),
  'a tested level, as R names it': ({ name }) => ({
    ...YEAR_EFFECTS,
    regressors: ['x', 'state'],
    param: [`state${name}`],
  }),
  'a tested level': ({ name }) => ({ ...YEAR_EFFECTS, regressors: ['x', 'factor(state)'], param: [`state=${name}`] }),
  'a slope for each, one by one': () => ({
    regressors: ['x:factor(state)'],
    param: ['x:factor(state)'],
    testing: 'each',
    methods: ['hc1'],
  }),
  'a reference level': () => ({ ...YEAR_EFFECTS, regressors: ['law', `factor(sid, ref = ${codeOf(4)})`] }),
  "Stata's spelling": () => ({ ...YEAR_EFFECTS, regressors: ['law', `ib${codeOf(4)}.sid`, `${codeOf(5)}.sid#c.x`] }),
  'filters and definitions': ({ quoted, name }) => ({
    define: [`only = state == ${quoted} & year > 2002`, `k = ${codeOf(6)}`, `${quoteName(name)} = sid - ${codeOf(7)}`],
    where: `sid != k & (sid < ${codeOf(5)} | sid > ${codeOf(5)}) & abs(sid - ${codeOf(1)}) > 0`,
    regressors: ['only', 'x'],
    param: ['only'],
    methods: ['cv1', 'cv3', 'wcr-s', 'ferman-pinto'],
  }),
  'expressions as terms': ({ quoted }) => ({
    outcome: `I(y + (state == ${quoted}))`,
    regressors: [`I(state == ${quoted}):x`, `I(sid == ${codeOf(5)}):x`],
    fixedEffects: ['year', `I(sid > ${codeOf(2)})`],
    param: [`I(state == ${quoted}):x`, `I(sid == ${codeOf(5)}):x`],
    testing: 'combination',
    combination: [1, -1],
  }),
  subgroups: () => ({ splitBy: 'group', methods: ['cv3', 'recommended'] }),
  'subgroups named after neighbours': () => ({ splitBy: 'neighbour', methods: ['cv1'], fixedEffects: [] }),
  'subgroups by a condition': () => ({ splitBy: `sid > ${codeOf(4)}`, param: ['x'], methods: ['cv1'] }),
  'an event study of counties': () => ({ estimator: 'imputation', by: 'event-time', unit: 'county' }),
  'group-time effects by cohort': () => ({
    define: [`late = law * (year > 2003 | sid > ${codeOf(9)})`],
    regressors: ['late'],
    param: ['late'],
    estimator: 'group-time',
    by: 'cohort',
  }),
  'the decomposition of staggered starts': () => ({
    define: [`late = sid > ${codeOf(5)} & year > 2001 + mod(sid, 2)`],
    regressors: ['late'],
    param: ['late'],
    by: 'cohort',
  }),
  'the states as instruments': ({ quoted }) => ({
    ...YEAR_EFFECTS,
    regressors: ['x'],
    param: ['x'],
    instrument: `x = neighbour + I(state == ${quoted}):age`,
  }),
  'a logit in which a state is separated': ({ quoted }) => ({
    ...YEAR_EFFECTS,
    estimator: 'logit',
    outcome: `I(x > 0 & state != ${quoted})`,
    regressors: ['law', 'factor(state)'],
  }),
  'several outcomes': ({ quoted }) => ({ outcome: `c(y, I(age + (state == ${quoted})))`, methods: ['cv3'] }),
  'finer clusters': () => ({ finerCluster: 'county', methods: ['cv1'] }),
  'cell means': () => ({ aggregate: true, regressors: ['law', 'x:factor(state)'] }),
  'time as a second cluster column': ({ cluster }) => ({
    cluster: [cluster, 'wave'],
    time: 'wave',
    fixedEffects: ['state', 'wave'],
  }),
  'time as the only cluster column': () => ({ cluster: ['wave'], time: 'wave' }),
}

const settings = fc.record({
  cluster: fc.constantFrom('state', 'sid', 'coded'),
  middle: fc.oneof(
    fc.constantFrom('', '". ', ' "a" and "b" ', '):', ', x', '=', "'", '`'),
    fc.string({ maxLength: 4 }),
  ),
  treated: fc.constantFrom(1, 2, 6),
  minClusterSize: fc.constantFrom(1, 13, 30),
  dominant: fc.boolean(),
})

async function resultsFor(model, { cluster, middle, treated, dominant }) {
  const table = markedTable({ treated, middle, rowsOf: (state) => (dominant && state === 11 ? 60 : 3 + state) })
  const name = nameOf(3, middle)
  const analysis = markedAnalysis(table, {
    cluster: [cluster],
    ...model({ name, quoted: JSON.stringify(name), dummy: quoteName(`in_${nameOf(2, middle)}`), cluster }),
  })
  const { spec } = analysis
  const simulations = await Promise.allSettled([
    markedCheck(table, spec),
    markedPlacebo(table, spec, { start: spec.time === 'wave' ? [codeOf(52), codeOf(53)] : [2002, 2003] }),
  ])
  // Not every model admits placebo laws.
  for (const { reason } of simulations) if (reason && !(reason instanceof UserError)) throw reason
  return [analysis, ...simulations.flatMap(({ value }) => value ?? [])]
}

it.each(Object.keys(MODELS))('no export names a cluster, with %s', async (title) => {
  const property = fc.asyncProperty(settings, async (drawn) => {
    // A term cannot be written around a name with an unmatched quote or bracket.
    const items = await resultsFor(MODELS[title], drawn).catch((error) => {
      if (!(error instanceof UserError) || drawn.middle === '') throw error
      return resultsFor(MODELS[title], { ...drawn, middle: '' })
    })
    expect(JSON.stringify(items)).toMatch(/qzx|86753/i)
    const closed = { ...CLOSED, minClusterSize: drawn.minClusterSize }
    expect(leaksIn(await exportsOf(items, closed))).toEqual([])
    const asSavedByVersion1 = items.map(worded)
    expect(leaksIn(await exportsOf(asSavedByVersion1, closed, []))).toEqual([])
  })
  await fc.assert(property, { seed: title.length, numRuns: 3, endOnFailure: true })
})

it.each([
  { cluster: ['state'], columns: ['x', 'age', 'state', 'neighbour', `in_${nameOf(2)}`], where: `sid != ${codeOf(3)}` },
  { cluster: ['coded'], columns: ['x', 'factor(coded)'], by: 'neighbour', strata: ['year'] },
  { cluster: ['sid'], columns: ['x', 'state'], by: `state == "${nameOf(4)}"` },
  { columns: ['age', 'state', `in_${nameOf(2)}`], by: 'neighbour' },
])('no summary, label or automatic name gives a cluster away, with %j', async (settings) => {
  const table = markedTable({ label: `Distance to ${nameOf(1)}` })
  const { cluster = ['state'] } = settings
  const analysis = markedAnalysis(table, { cluster, where: `sid != ${codeOf(3)}`, methods: ['cv1'] })
  const filtered = { ...analysis.data, filters: [`state != "${nameOf(5)}"`] }
  const named = { ...analysis, name: nameAfterContent(analysis.spec), hasAutomaticName: true, data: filtered }
  const items = [markedDescription(table, settings), named]
  const labels = [{ column: 'law', label: `Law of ${cluster[0] === 'sid' ? `sid ${codeOf(11)}` : nameOf(11)}` }]
  expect(leaksIn(await exportsOf(items.slice(0, 1), OPEN))).not.toEqual([])
  expect(leaksIn(await exportsOf(items, { ...CLOSED, minClusterSize: 1, labels }))).toEqual([])
})

it('every kind of export holds the names with the switch off, and none with it on', async () => {
  const items = await resultsFor(MODELS['expressions as terms'], { cluster: 'state', middle: '', treated: 1 })
  const formats = ['text', 'csv', 'latex', 'html', 'docx']
  expect(items.map(({ kind }) => kind)).toEqual(['test', 'check', 'placebo'])
  expect(leaksIn(await exportsOf(items, OPEN, formats))).toHaveLength(10)
  expect(leaksIn(await exportsOf(items, CLOSED, formats))).toEqual([])
})
