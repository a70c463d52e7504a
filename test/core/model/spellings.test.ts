import { expect, test } from 'vitest'
import { textOf } from '../../../src-core/contract/message.ts'
import { formatFormula, parseFormula } from '../../../src-core/model/formula.ts'
import { drawSample } from '../../../src-core/model/sample.ts'
import { baseLevelWarnings, findTested } from '../../../src-core/model/tested.ts'
import { Random } from '../../../src-core/numerics/random.ts'
import { run, specFor, tableFrom, upTo } from '../support/samples.ts'

const random = new Random('spellings')
const rows = upTo(48).map((i) => {
  const g = i >> 2
  const year = 2003 + (i % 4)
  const treat = +(g >= 6)
  const post = +(year >= 2005)
  const x = random.normal()
  const y = 2 * treat * post + x + random.normal()
  return { y, x, z: random.normal(), g, year, treat, post, region: g % 3, arm: treat ? 'new' : 'control', 'c.z': i % 5 }
})
const sampleOf = (formula, options = {}) => drawSample(tableFrom(rows), specFor(formula, { param: ['x'], ...options }))
const namesOf = (formula, options?) =>
  sampleOf(formula, options)
    .regressors.map(({ name }) => name)
    .join(' ')
const estimateOf = (formula, options = {}) => run(rows, formula, { methods: ['cv1'], ...options }).estimate

test.each([
  ['i.year', 'year=2004 year=2005 year=2006'],
  ['ib2004.year', 'year=2003 year=2005 year=2006'],
  ['b(last).year', 'year=2003 year=2004 year=2005'],
  ['ib(#3).year', 'year=2003 year=2004 year=2006'],
  ['0 + ibn.post', 'post=0 post=1'],
  ['2005.year + 1.treat#1.post', 'year=2005 treat=1:post=1'],
  ['c.x + c.z', 'x c.z'],
  ['c.x##c.x', 'x x:x'],
  ['treat##post', 'treat=1 post=1 treat=1:post=1'],
  ['i.treat + treat##c.x', 'treat=1 x treat=1:x'],
  ['treat#post', 'treat=0:post=1 treat=1:post=0 treat=1:post=1'],
  ['i.treat + treat#post', 'treat=1 treat=0:post=1 treat=1:post=1'],
  ['treat#c.x', 'treat=0:x treat=1:x'],
  ['treat#post | g + year', 'treat=1:post=1'],
  ['ib1.post + treat#post', 'post=0 treat=1:post=0 treat=1:post=1'],
  ['c.treat#ib2004.year | g + year', 'treat:year=2003 treat:year=2005 treat:year=2006'],
  ['c.x#ib1.post', 'x:post=0 x:post=1'],
  ['i.treat##c.(x z)', 'treat=1 x z treat=1:x treat=1:z'],
  ['(treat post)#(c.x)', 'treat=0:x treat=1:x post=0:x post=1:x'],
  ['x*i.post', 'x post=1 x:post=1'],
  ['i(year)', 'year=2004 year=2005 year=2006'],
  ['i(year, ref = c(2003, 2006))', 'year=2004 year=2005'],
  ['i(year, treat, ref = 2004)', 'year=2003:treat year=2005:treat year=2006:treat'],
  ['i(year, treat, 2004)', 'year=2003:treat year=2005:treat year=2006:treat'],
  ['x + i(post, x)', 'x post=0:x post=1:x'],
  ['i(post, i.treat, ref = 0)', 'post=1:treat=0 post=1:treat=1'],
  ['i(post, arm, ref = 0)', 'post=1:arm=control post=1:arm=new'],
  ['i(post, arm, ref = 0, ref2 = "control")', 'post=1:arm=new'],
  ['relevel(factor(post), ref = "1") + C(treat, Treatment(reference=1))', 'post=0 treat=0'],
  ['(x + z)^2', 'x z x:z'],
  ['(x + z + post)^2', 'x z post x:z x:post z:post'],
  ['(x + z + post)^3 - x', 'z post x:z x:post z:post x:z:post'],
  ['z | post[[x]]', 'z post=0:x post=1:x'],
  ['z | post##c.x', 'z post=0:x post=1:x'],
  ['z | post^treat[x]', 'z post=0:treat=0:x post=0:treat=1:x post=1:treat=0:x post=1:treat=1:x'],
  ['factor(treat):factor(year, ref = 2004) | g + year', 'treat=1:year=2003 treat=1:year=2005 treat=1:year=2006'],
  ['factor(region):factor(post) | g + year', 'region=1:post=1 region=2:post=1'],
  ['arm:post | g + year', 'arm=new:post'],
])('y ~ %s has the coefficients that it has at home', (right, names) => {
  expect(namesOf(`y ~ ${right}`)).toBe(names)
  expect(namesOf(formatFormula(parseFormula(`y ~ ${right}`)))).toBe(names)
})

test.each([
  ['i.g + region#year', ['g', 'region:year']],
  ['post[[x]]', []],
  ['post#c.x', []],
  ['post##c.x', ['post']],
  ['region*year', ['region:year']],
])('after |, %s makes the fixed effects %j', (effects, names) => {
  expect(sampleOf(`y ~ z | ${effects}`).fixedEffects.map(({ name }) => name)).toEqual(names)
})

test.each([
  [['(x + z)^2'], 'x z x:z'],
  [['treat*post'], 'treat post treat:post'],
  [['treat##post'], 'treat=1 post=1 treat=1:post=1'],
  [['x^2', 'x*100', 'z*z', 'x - z'], 'x^2 x*100 z*z x - z'],
])('a spec with the regressors %j means what its printed formula says', (regressors, names) => {
  expect(namesOf('y ~ x', { regressors })).toBe(names)
})

test.each([
  ['treat#x', /Write c\.x for a slope/],
  ['treat##post#region', /a##\(b#c\)/],
  ['L.x', /no lags/],
  ['l(x, 1)', /no lags/],
  ['i(2004/2005).year', /\(2004\.year \+ 2005\.year\)/],
  ['poly(x, 3)', /x \+ I\(x\^2\) \+ I\(x\^3\)/],
  ['region/post', /I\(region\/post\).*region \+ region:post/],
  ['post %in% region', /region:post/],
  ['(x - 2)^2', /I\(\(x - 2\)\^2\)/],
  ['x**2', /I\(x\^2\)/],
  ['x + (1 | g)', /random effect/],
  ['x z i.year', /x \+ z \+ i\.year/],
  ['i(year, treat, keep = 2004)', /does not take "keep"/],
  ['ib1999.year', /year = 1999/],
  ['ib2004.year + ib2005.year#c.x', /two different base/],
])('y ~ %s is refused with its translation', (right, remedy) => {
  expect(() => sampleOf(`y ~ ${right}`)).toThrow(remedy)
})

function testedIn(right: string, name: string): string {
  const sample = sampleOf(`y ~ ${right}`)
  return findTested(sample, [name])
    .map((j) => sample.regressors[j].name)
    .join(' ')
}

test.each([
  ['treat##post', 'treat#post', 'treat=1:post=1'],
  ['treat##post', '1.post#1.treat', 'treat=1:post=1'],
  ['treat##post', '_b[1.treat#1.post]', 'treat=1:post=1'],
  ['treat##post', 'treat:post', 'treat=1:post=1'],
  ['treat##post', 'treat', 'treat=1'],
  ['treat*post', 'treat*post', 'treat:post'],
  ['x + factor(post)', 'i.post', 'post=1'],
  ['x + factor(post)', 'c.x', 'x'],
  ['c.x##c.x', 'c.x#c.x', 'x:x'],
  ['i(year, treat, ref = 2004)', 'i(year,treat,ref=2004)', 'year=2003:treat year=2005:treat year=2006:treat'],
  ['i(year, treat, ref = 2004)', 'year::2005:treat', 'year=2005:treat'],
  ['i(year, treat, ref = 2004)', '2005.year#c.treat', 'year=2005:treat'],
])('in y ~ %s, testing %s tests %s', (right, name, found) => expect(testedIn(right, name)).toBe(found))

test.each([
  ['treat##post', 'treat##post', /treat#post for the interaction alone/],
  ['year', 'i.year', /not among/],
  ['ib2003.year', 'ib2004.year', /not among/],
])('in y ~ %s, testing %s is refused', (right, name, message) => expect(() => testedIn(right, name)).toThrow(message))

test('every spelling of a difference in differences gives its estimate, with its sign', () => {
  const plain = estimateOf('y ~ treat:post | g + year')
  for (const term of ['treat#post', 'arm:post', 'factor(treat):factor(post)', 'i(post, treat, ref = 0)']) {
    expect(estimateOf(`y ~ ${term} | g + year`, { param: [sampleOf(`y ~ ${term}`).regressors[0].term] })).toBeCloseTo(
      plain,
      10,
    )
  }
})

test.each([
  ['y ~ x | g + year[x]', {}],
  ['y ~ x | g + year[[x]]', {}],
  ['y ~ x | g + year#c.x', {}],
  ['y ~ x | region^year[x]', {}],
  ['y ~ x', { fixedEffects: ['g', 'year[x]'] }],
])('a slope for each level leaves no effect of x in %s %j', (formula, options) => {
  expect(() => estimateOf(formula, options)).toThrow(/"x" is not identified/)
})

test('a tested term that is the effect at a default base level is called so', () => {
  const warningsIn = (right: string, ...param: string[]) => {
    const sample = sampleOf(`y ~ ${right}`)
    return baseLevelWarnings(sample, findTested(sample, param)).map(textOf)
  }
  expect(warningsIn('x*factor(year)', 'x')).toEqual([expect.stringContaining('the effect where year is 2003 alone')])
  expect(warningsIn('x*factor(year, ref = 2004)', 'x')).toEqual([])
  expect(warningsIn('x*factor(year)', 'x', 'x:year')).toEqual([])
  expect(warningsIn('x + z*factor(year)', 'x')).toEqual([])
})

test('a regressor carries the parts of its name', () => {
  expect(sampleOf('y ~ factor(arm, ref = "control"):log(year)').regressors[0].parts).toEqual([
    { text: 'factor(arm, ref = "control")', column: 'arm', level: { id: 'new', label: 'new' } },
    { text: 'log(year)', column: 'log(year)' },
  ])
})
