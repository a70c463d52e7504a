import { expect, it } from 'vitest'
import { withNameParts } from '../../../src-main/engine/project/format-1-results.ts'
import { analysed } from '../../core/report/fixtures.ts'

it('a result of version 1.0 gets the parts of its names back', () => {
  const term = 'x:factor(year, ref = 2002)'
  const { result } = analysed({ regressors: ['law', term], param: [term], testing: 'each', methods: ['cv1'] })
  const withoutParts = ({ members, factors, ...inference }) => inference
  expect(result.members).toHaveLength(5)
  expect(withNameParts({ ...withoutParts(result), each: result.each.map(withoutParts) })).toEqual(result)
})
