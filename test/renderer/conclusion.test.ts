import { expect, test } from 'vitest'
import { conclusion } from '../../src-renderer/analysis/output/conclusion.ts'

const result = { param: 'x', estimate: 1, null: 0, level: 0.95, tail: 'symmetric', verdict: { grade: 'reliable' } }

test.each([
  [{}, 0.05, 'differs from zero at the 5% level'],
  [{}, 0.051, 'cannot be told apart from zero'],
  [{ level: 0.9 }, 0.1, 'differs from zero at the 10% level'],
  [{ null: 2 }, 0.3, 'does not reject at the 5% level that x = 2'],
  [{ tail: 'lower' }, 0.01, 'is below zero'],
  [{ estimate: undefined, null: [0, 0] }, 0.01, 'Taken together, these effects differ'],
  [{ verdict: { grade: 'unreliable' } }, 0.001, 'draw no conclusion'],
])('with %o and p = %d it says "%s"', (changes, p, words) => {
  expect(conclusion({ ...result, ...changes }, { p })).toContain(words)
})
