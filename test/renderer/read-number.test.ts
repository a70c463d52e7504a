import { expect, test } from 'vitest'
import { numberProblem, readNumber } from '../../src-renderer/ui/read-number.ts'

test('reads plain numbers, and thousands separators only in counts', () => {
  expect(['-0.5', '−2', '.5', '1e3'].map((text) => readNumber(text))).toEqual([-0.5, -2, 0.5, 1000])
  expect(readNumber('99,999', { whole: true })).toBe(99_999)
  for (const text of ['1,234', '0,5', '0x10', 'Infinity', '', '1 2']) expect(readNumber(text)).toBeNaN()
})

test('names the limit that a number breaks', () => {
  expect(numberProblem('1.5', { whole: true })).toBe('Enter a whole number.')
  expect(numberProblem('0', { min: 1 })).toBe('Enter 1 or more.')
  expect(numberProblem('1', { below: 1 })).toBe('Enter less than 1.')
  expect(numberProblem('1', { min: 1, max: 1 })).toBeUndefined()
})
