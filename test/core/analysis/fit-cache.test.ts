import { describe, expect, test } from 'vitest'
import { analyse } from '../../../src-core/analysis/analyse.ts'
import { createFitCache, fitSpec } from '../../../src-core/analysis/fit.ts'
import { fitLeastSquares } from '../../../src-core/estimators/least-squares/fit.ts'
import { problemOf } from '../../../src-core/model/problem.ts'
import { ESTIMATOR_OPTIONS } from '../../../src-core/spec/declared-options.ts'
import { analysisSpecSchema } from '../../../src-core/spec/specs.ts'
import { microRows, specFor, tableFrom } from '../support/samples.ts'

const rows = microRows(1, 9, 4).map((row) => ({ ...row, month: 2 * row.t + (row.person % 2) }))
const table = tableFrom(rows)
const BASE = specFor('y ~ d + z | t', {
  define: ['z = x'],
  time: 't',
  draws: 49,
  methods: ['cv1', 'wcr', 'ferman-pinto'],
})

/** For each field that the fit reads, a value that changes the result, and what it needs beside it to do so. */
const CHANGES = {
  outcome: { value: 'c' },
  regressors: { value: ['d', 'c'] },
  intercept: { value: false, beside: { fixedEffects: [] } },
  fixedEffects: { value: ['g', 't'] },
  cluster: { value: ['person'] },
  weights: { value: 'w' },
  time: { value: 'month' },
  cellSize: { value: 'w' },
  define: { value: ['z = c'] },
  where: { value: 'g > 0' },
  feDof: { value: 'full', beside: { fixedEffects: ['g', 't'] } },
  aggregate: { value: true },
  param: { value: ['z'] },
  drawBy: { value: ['t'] },
  varianceCovariates: { value: ['c'] },
}

const OTHER_FIELDS = Object.keys(analysisSpecSchema.shape).filter(
  (field) => !(field in CHANGES || field in ESTIMATOR_OPTIONS || field === 'estimator'),
)
/** A field that the fit reads will throw on one of these, or move its numbers. */
const PROBES = [true, false, 2, 'w', ['w']]

function numbersOfFit(spec) {
  const { data, model, coefficients, residuals } = fitLeastSquares(problemOf(table, spec), spec).regression
  return JSON.stringify([data, model.uncounted, coefficients, residuals])
}

/** A new cache would not do as the standard: it might withhold a field from the fit as well as from its key. */
const uncached = (spec) => analyse(table, spec, { cache: { fit: fitSpec } })

describe('the fit cache', () => {
  test.each(Object.entries(CHANGES))('notices a change of %s, and the change back', (field, { value, beside }) => {
    const before = { ...BASE, ...beside }
    const after = { ...before, [field]: value }
    expect(uncached(after).tests).not.toEqual(uncached(before).tests)
    const cache = createFitCache()
    for (const spec of [before, after, before]) expect(analyse(table, spec, { cache })).toEqual(uncached(spec))
  })

  // A new field of the spec fails here if it affects the fit, until it has a line in CHANGES.
  test.each(OTHER_FIELDS)('keeps the fit through a change of %s, which does not affect it', (field) => {
    const cache = createFitCache()
    const held = cache.fit(table, BASE)
    const numbers = numbersOfFit(BASE)
    for (const value of PROBES) {
      const changed = { ...BASE, [field]: value }
      expect(numbersOfFit(changed)).toBe(numbers)
      expect(cache.fit(table, changed)).toBe(held)
    }
  })

  test('refits for a field that it does not know, as a new option of an estimator would be', () => {
    const cache = createFitCache()
    const held = cache.fit(table, BASE)
    expect(cache.fit(table, { ...BASE, brandNew: 1 })).not.toBe(held)
  })

  test('notices other data', () => {
    const cache = createFitCache()
    cache.fit(table, BASE)
    expect(analyse(tableFrom(rows.slice(5)), BASE, { cache }).n).toBe(rows.length - 5)
  })
})
