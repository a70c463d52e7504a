import { expect, test } from 'vitest'
import { expectRepeats, leaveOutByInverses } from '../../../src-core/linear/block-inverses.ts'
import { onBlocks } from '../../../src-core/linear/jackknife.ts'
import { Cholesky } from '../../../src-core/numerics/cholesky.ts'
import { addRowProducts } from '../../../src-core/numerics/matrix-product.ts'
import { Random } from '../../../src-core/numerics/random.ts'
import { expectClose } from '../support/checks.ts'
import { inner } from '../support/literal.ts'
import { leastSquaresFit, microRows, specFor, tableFrom, upTo } from '../support/samples.ts'

const random = new Random('repeated work')
const matrix = (rows, columns) => upTo(rows).map(() => upTo(columns).map(() => random.normal()))
const dense = (rows) => ({ values: Float64Array.from(rows.flat()), rows: rows.length, columns: rows[0].length })

test.each([
  [3, 2, 4],
  [7, 9, 5],
  [2500, 30, 3],
])('row products of %d by %d and %d rows are added in their places', (rows, columns, others) => {
  const left = matrix(rows, columns)
  const right = matrix(others, columns)
  const stride = others + 2
  const out = new Float64Array(rows * stride).fill(1)
  addRowProducts(dense(left), dense(right), -2, { out, at: 1, stride })
  const expected = left.flatMap((row) => [1, ...right.map((other) => 1 - 2 * inner(row, other)), 1])
  expectClose(out, expected, 1e-12)
})

test('whitening many rows at once is whitening each, also where the matrix is singular', () => {
  const roots = matrix(12, 9)
  const factor = new Cholesky(dense(roots.map((a) => roots.map((b) => inner(a, b)))).values, 12)
  const { values } = dense(matrix(20, 12))
  const together = new Float64Array(20 * 9)
  const singly = new Float64Array(20 * 9)
  factor.whitenRows(values, 20, { out: together, at: 0, stride: 9 })
  for (const i of upTo(20)) factor.whiten(values, 12 * i, singly, 9 * i)
  expect(factor.rank).toBe(9)
  expectClose(together, singly, 1e-10)
})

test.each(['y ~ x + c | g + t', 'y ~ x + c | job + t'])(
  'written-out blocks leave clusters out as iteration does: %s',
  (model) => {
    const rows = microRows(1, 7, 3, 5, 1)
    const { design, residuals } = leastSquaresFit(tableFrom(rows), specFor(model, { weights: 'w' }))
    const { span } = design.controls
    expect(leaveOutByInverses(span, residuals)).toBeUndefined()
    expectRepeats(span)
    expectClose(leaveOutByInverses(span, residuals), onBlocks('solve', span, residuals), 1e-9)
  },
)
