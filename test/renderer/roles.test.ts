import { expect, test } from 'vitest'
import { findColumns } from '../../src-renderer/analysis/roles/choices.ts'
import { addToRole, columnOf, FORMS, removeFromRole } from '../../src-renderer/analysis/roles/roles.ts'
import { withTreatmentRoles } from '../../src-renderer/analysis/roles/treatment-roles.ts'

const draft = { param: ['law'], regressors: ['law', 'age'] }

test('a term is either tested or a control, never both', () => {
  expect(addToRole(draft, 'effect', ['age'])).toMatchObject({ param: ['law', 'age'], regressors: ['law', 'age'] })
  expect(addToRole(draft, 'controls', ['law'])).toMatchObject({ param: undefined, regressors: ['age', 'law'] })
  expect(removeFromRole(draft, 'effect', 'law')).toMatchObject({ param: undefined, regressors: ['age'] })
})

test('a full box gives up its last entry', () => {
  expect(addToRole({ outcome: 'a' }, 'outcome', ['b'])).toEqual({ outcome: 'b' })
  expect(addToRole({ cluster: ['a', 'b'] }, 'cluster', ['c'])).toEqual({ cluster: ['a', 'c'] })
})

test('multipliers and null values last only while the tested terms do', () => {
  const summed = {
    param: ['a', 'b'],
    regressors: ['a', 'b'],
    testing: 'combination',
    combination: [1, -1],
    null: [1, 2],
  }
  expect({ ...summed, ...addToRole(summed, 'controls', ['c']) }).toMatchObject({ combination: [1, -1], null: [1, 2] })
  expect(removeFromRole(summed, 'effect', 'a')).toMatchObject({
    testing: undefined,
    combination: undefined,
    null: undefined,
  })
})

test.each(['age', 'my age', 'a`b', 'log(x)'])('the column %s is found again behind each form', (name) => {
  for (const form of Object.values(FORMS)) expect(columnOf(form(name))).toBe(name)
})

test('search puts an exact name first and also reads labels', () => {
  const columns = [{ name: 'wage' }, { name: 'x', label: 'Âge' }, { name: 'age2' }, { name: 'age' }, { name: 'y' }]
  expect(findColumns(columns, 'age').map(({ name }) => name)).toEqual(['age', 'age2', 'wage', 'x'])
})

test('a built treatment gets group and period effects only when it has starts', () => {
  const step = { type: 'treatment', name: 'treated', group: 'my state', starts: [{ group: 1 }] }
  expect(withTreatmentRoles({}, step)).toEqual({ param: ['treated'], regressors: ['treated'], cluster: ['`my state`'] })
  expect(withTreatmentRoles({ cluster: ['store'] }, { ...step, time: 'year' })).toMatchObject({
    fixedEffects: ['`my state`', 'year'],
    time: 'year',
    cluster: ['store'],
  })
})
