import { expect, it } from 'vitest'
import { conditionsOf, filterOf } from '../../src-renderer/analysis/conditions.ts'
import { typedChoices } from '../../src-renderer/analysis/typed-entries.ts'

const COLUMNS = ['wage', 'hours', 'age', 'boy', 'law', 'a-b']
const taken = (role, text, draft = {}) => typedChoices(COLUMNS, draft, role, text).at(0)?.changes()

it.each([
  ['outcome', 'wage / hours', { outcome: 'I(wage / hours)' }],
  ['outcome', 'log(wage)', { outcome: 'log(wage)' }],
  ['outcome', 'wage * hours', { outcome: 'I(wage * hours)' }],
  ['controls', 'age^2', { regressors: ['I(age^2)'] }],
  ['controls', 'age * 12', { regressors: ['I(age * 12)'] }],
  ['controls', 'age - hours', { regressors: ['I(age - hours)'] }],
  ['controls', 'factor(age)', { regressors: ['factor(age)'] }],
  ['effect', 'law*boy', { param: ['law*boy'] }],
  ['splitBy', 'age >= 40', { splitBy: 'age >= 40' }],
  ['weights', '1 / hours', { define: ['`1_hours` = 1 / hours'], weights: '`1_hours`' }],
  ['outcome', 'rate = wage / hours', { define: ['rate = wage / hours'], outcome: 'rate' }],
])('in the box %s, %s is taken', (role, text, changes) => {
  expect(taken(role, text)).toMatchObject(changes)
})

it('offers nothing for a column, a slip or half an expression, and finds a defined column again', () => {
  for (const text of ['a-b', 'wages / hours', 'wage /', 'age = 40', '']) expect(taken('controls', text)).toBeUndefined()
  expect(taken('weights', 'rate', { define: ['rate = wage / hours'] })).toEqual({ weights: 'rate' })
})

it.each([
  [undefined, []],
  ['a == 1 && (b > 2 | c < 3)', ['a == 1', 'b > 2 | c < 3']],
  ['a == 1 & b > 2 | c < 3', ['a == 1 & b > 2 | c < 3']],
  ['name == "R & D" & b > 2', ['name == "R & D"', 'b > 2']],
])('the sample %s has the conditions %j, which make it again', (where, conditions) => {
  expect(conditionsOf(where)).toEqual(conditions)
  expect(conditionsOf(filterOf(conditions))).toEqual(conditions)
})
