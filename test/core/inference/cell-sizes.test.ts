import { describe, expect, test } from 'vitest'
import { expectClose } from '../support/checks.ts'
import { total } from '../support/literal.ts'
import { panelRows } from '../support/panels.ts'
import { microRows, run, upTo } from '../support/samples.ts'

const DID = 'y ~ d | g + t'
const SIZED = ['ferman-pinto', 'ferman-pinto-fgls']
const OPTIONS = { time: 't', weights: 'm', draws: 499, methods: [...SIZED, 'residual'] }
const rows = panelRows(1, { sizeOf: (g, t) => 5 + g * g + t, shock: 0.1, noise: 5 })
const mentions = ({ notes = [] }) => notes.filter((note) => note.includes('the weight was taken as')).length

describe('where each cell is one row', () => {
  test.each(SIZED)('%s takes the weight as the cell size, and says so', (id) => {
    const implied = run(rows, DID, OPTIONS).tests[id]
    const given = run(rows, DID, { ...OPTIONS, cellSize: 'm' }).tests[id]
    expect(implied.p).toBe(given.p)
    expectClose(implied.ci.flat(), given.ci.flat(), 1e-6)
    expect(mentions(implied)).toBe(1)
    expect(mentions(given)).toBe(0)
  })

  test.each([false, true])('sizes are shown in the units of the weight (aggregate: %s)', (aggregate) => {
    const answer = run(rows, DID, { ...OPTIONS, aggregate }).tests['ferman-pinto']
    const sizeOf = (group) => total(rows.filter(({ g }) => g === group).map(({ m }) => m))
    expectClose(
      answer.groups.map(({ size }) => size),
      upTo(30).map(sizeOf),
    )
    expect(mentions(answer)).toBe(1)
  })

  test('a cell size that is given comes before the weight', () => {
    const equal = rows.map((row) => ({ ...row, size: 10 }))
    const { notes } = run(equal, DID, { ...OPTIONS, cellSize: 'size' }).tests['ferman-pinto']
    expect(notes).toEqual([expect.stringContaining('All groups have the same size')])
  })

  test('only tests that use the sizes mention them', () => {
    const { tests } = run(rows, DID, { ...OPTIONS, varianceCovariates: ['m'] })
    expect(OPTIONS.methods.map((id) => mentions(tests[id]))).toEqual([0, 1, 0])
  })

  test('equal weights are no sizes', () => {
    expect(mentions(run(panelRows(1), DID, OPTIONS).tests['ferman-pinto'])).toBe(0)
  })
})

test('the weights of micro data are no sizes', () => {
  expect(mentions(run(microRows(1, 9, 4), DID, { ...OPTIONS, weights: 'w' }).tests['ferman-pinto'])).toBe(0)
})
