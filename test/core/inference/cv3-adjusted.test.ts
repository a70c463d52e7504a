import { Matrix, pseudoInverse } from 'ml-matrix'
import { expect, test } from 'vitest'
import { tUpperTail } from '../../../src-core/numerics/distributions.ts'
import { expectClose, MODELS } from '../support/checks.ts'
import { distinct, inner, total } from '../support/literal.ts'
import { microRows, run } from '../support/samples.ts'

const rows = microRows(1)
const adjusted = (data, formula, options) =>
  run(data, formula, { methods: ['cv3-adjusted'], ...options }).tests['cv3-adjusted']

/** Each weighted row's part in the first coefficient, when the rows of one cluster may be left out. */
function influenceWithout({ regressors, effects = [], weights }, cluster) {
  const dummies = effects.flatMap((name) => distinct(rows.map((row) => row[name])).map((level) => ({ name, level })))
  const design = rows.map((row) => {
    const root = row.g === cluster ? 0 : Math.sqrt(weights ? row[weights] : 1)
    const values = [
      ...regressors.map((name) => row[name]),
      1,
      ...dummies.map(({ name, level }) => +(row[name] === level)),
    ]
    return values.map((value) => root * value)
  })
  return pseudoInverse(new Matrix(design), 1e-10).getRow(0)
}

test.each(MODELS)('equals its definition by refitting: $name', (model) => {
  const y = rows.map((row) => row.y * Math.sqrt(model.weights ? row[model.weights] : 1))
  const z = influenceWithout(model)
  const changes = distinct(rows.map(({ g }) => g)).map((g) =>
    influenceWithout(model, g).map((value, i) => value - z[i]),
  )
  const trace = total(changes.map((change) => inner(change, change)))
  const df = trace ** 2 / total(changes.flatMap((left) => changes.map((right) => inner(left, right) ** 2)))
  const se = Math.sqrt((total(changes.map((change) => inner(change, y) ** 2)) * inner(z, z)) / trace)
  const answer = adjusted(rows, model.formula, { weights: model.weights })
  expectClose([answer.se, answer.df, answer.p], [se, df, 2 * tUpperTail(Math.abs(inner(z, y)) / se, df)])
})

test('a combination is tested as the coefficient that equals it', () => {
  const combined = adjusted(rows, 'y ~ x + c', { param: ['x', 'c'], testing: 'combination', combination: [1, 1] })
  const rewritten = adjusted(
    rows.map((row) => ({ ...row, gap: row.c - row.x })),
    'y ~ x + gap',
  )
  expectClose([combined.se, combined.df], [rewritten.se, rewritten.df])
})

test('gives a reason where it does not apply', () => {
  const oneTreated = rows.map((row) => ({ ...row, d: +(row.g === 2) }))
  expect(adjusted(oneTreated, 'y ~ d').unavailable).toContain('without cluster "2"')
  expect(adjusted(rows, 'y ~ x + c', { param: ['x', 'c'] }).unavailable).toContain('one coefficient')
  expect(adjusted(rows, 'y ~ x', { cluster: ['g', 'job'] }).unavailable).toContain('one-way')
})
