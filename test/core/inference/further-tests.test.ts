import { EigenvalueDecomposition, inverse, Matrix } from 'ml-matrix'
import { describe, expect, it } from 'vitest'
import { bootstrapDraws } from '../../../src-core/analysis/draws.ts'
import { expectClose, MODELS } from '../support/checks.ts'
import { literalJackknife, modelRows } from '../support/literal-models.ts'
import { distinct, inner, literalModel, total } from '../support/literal.ts'
import { microRows, run, specFor, tableFrom, upTo } from '../support/samples.ts'

const rows = microRows(1, 8, 4, 8, 2)

function inverseRoot(matrix) {
  const { realEigenvalues, eigenvectorMatrix: vectors } = new EigenvalueDecomposition(matrix, { assumeSymmetric: true })
  return vectors
    .mmul(Matrix.diag(realEigenvalues.map((value) => (value > 1e-9 ? value ** -0.5 : 0))))
    .mmul(vectors.transpose())
}

describe.each(MODELS)('with $name', (model) => {
  const { formula, weights, regressors } = model

  it('HTZ follows its definition', () => {
    const { n, y, clusters, estimates, residuals } = literalModel(rows, { ...model, tested: 2 })
    const units = Matrix.eye(n).to2DArray()
    const [z, annihilator] = [new Matrix(units.map(estimates)), new Matrix(units.map(residuals))]
    const adjusted = clusters.map((members) => {
      const own = inverseRoot(annihilator.selection(members, members)).mmul(z.selection(members, [0, 1]))
      return annihilator.selection(upTo(n), members).mmul(own)
    })
    const gram = (parts) => parts.map((part) => part.transpose().mmul(part)).reduce((a, b) => a.add(b))
    const variance = gram(adjusted.map((part) => Matrix.rowVector(y).mmul(part)))
    const wald = inner(
      estimates(y),
      inverse(variance)
        .mmul(Matrix.columnVector(estimates(y)))
        .to1DArray(),
    )
    const scaled = adjusted.map((part) => part.mmul(inverseRoot(gram(adjusted))))
    const products = scaled.flatMap((a) => scaled.map((b) => a.transpose().mmul(b)))
    const eta = 6 / total(products.map((C) => C.mmul(C).trace() + C.trace() ** 2))
    const { htz } = run(rows, formula, { weights, param: regressors, methods: ['htz'] }).tests
    expectClose([htz.df, htz.statistic], [eta - 1, (wald * (eta - 1)) / (2 * eta)], 1e-6)
  })

  it('the test of the level of clustering follows its definition', () => {
    const { n, rank, y, z, residuals } = literalModel(rows, model)
    const u = residuals(y)
    const fine = distinct(rows.map(({ g }) => g)).map((g) =>
      upTo(4).map((t) => total(rows.map((row, i) => (row.g === g && row.t === t ? z[i] * u[i] : 0)))),
    )
    const power = (values, exponent) => total(values.map((value) => value ** exponent))
    const gap = (8 / 7) * power(fine.map(total), 2) - (32 / 31) * power(fine.flat(), 2)
    const variance =
      2 *
        power(
          fine.map((scores) => power(scores, 2)),
          2,
        ) -
      2 * power(fine.flat(), 4)
    const { clusterLevel } = run(rows, formula, { weights, finerCluster: 't', methods: ['cv1'] }).diagnostics
    expectClose(clusterLevel.statistic, (((n - 1) / (n - rank)) * gap) / Math.sqrt(variance), 1e-6)
  })
})

describe('HTZ', () => {
  it('does not change with the units of a regressor', () => {
    const pOf = (sample) => run(sample, 'y ~ x + c', { param: ['x', 'c'], methods: ['htz'] }).tests.htz.p
    expectClose(pOf(rows.map((row) => ({ ...row, c: 1e6 * row.c }))), pOf(rows))
  })
})

describe('two-way CV3', () => {
  it.each([MODELS[1], MODELS[2]])('is the largest of three jackknives of literal refits, with $name', (model) => {
    const estimateOn = (kept) => literalModel(kept, model).coefficients[0]
    const [a, b, both] = [({ g }) => g, ({ t }) => t, ({ g, t }) => 10 * g + t].map(
      (groupOf) => literalJackknife(rows, estimateOn, groupOf) ** 2,
    )
    const { cv3 } = run(rows, model.formula, { weights: model.weights, cluster: ['g', 't'], methods: ['cv3'] }).tests
    expectClose([cv3.se, cv3.df], [Math.sqrt(Math.max(a + b - both, a, b)), 3])
  })
})

describe('the finding that treatment was assigned to larger groups', () => {
  it('offers the test of the level of clustering', () => {
    const sample = microRows(2, 14, 4, 16, 0).map((row) => ({ ...row, d: row.g % 2 }))
    const options = { cluster: ['person'], methods: ['cv1'] }
    const { offer } = run(sample, 'y ~ d', options).verdict.findings.find(({ id }) => id === 'assignment-level')
    expect(run(sample, 'y ~ d', { ...options, ...offer.changes }).diagnostics.clusterLevel.p).toBeLessThan(0.05)
  })
})

describe('several outcomes', () => {
  const sample = modelRows(1, 12).map((row, i) => ({ ...row, e: i % 9 === 0 ? NaN : row.e }))
  const common = sample.filter(({ e }) => !Number.isNaN(e))
  const names = ['y', 'e', 'n']
  const options = { draws: 499, methods: ['wcr'] }
  const { outcomes } = run(sample, 'c(y, e, n) ~ x + c | t', options)
  const alone = names.map((name) => run(common, `${name} ~ x + c | t`, options))

  it('are each fitted on the rows that all have', () => {
    expect(outcomes.map(({ n, tests }) => [n, tests.wcr.p])).toEqual(alone.map(({ n, tests }) => [n, tests.wcr.p]))
    expect(outcomes.map(({ ownRows }) => ownRows)).toEqual([sample.length, common.length, sample.length])
  })

  it('have the p-values of Holm', () => {
    const p = alone.map(({ tests }) => tests.wcr.p)
    const stepped = (value) => p.filter((other) => other >= value).length * value
    const expected = p.map((own) => Math.min(1, Math.max(...p.filter((other) => other <= own).map(stepped))))
    expectClose(
      outcomes.map(({ adjusted }) => adjusted.holm),
      expected,
    )
  })

  it('have the p-values of Romano and Wolf, from shared draws', () => {
    const t = alone.map(({ tests }) => Math.abs(tests.wcr.statistic))
    const draws = names.map(
      (name) => bootstrapDraws(tableFrom(common), specFor(`${name} ~ x + c | t`, options), 'wcr').statistic,
    )
    const stepped = (value) =>
      upTo(499).filter((b) => draws.some((own, j) => t[j] <= value && Math.abs(own[b]) >= value * (1 - 1e-9))).length /
      499
    const expected = t.map((own) => Math.max(...t.filter((other) => other >= own).map(stepped)))
    expectClose(
      outcomes.map(({ adjusted }) => adjusted.romanoWolf),
      expected,
    )
  })

  it('are not confused with a sum', () => {
    const sum = run(common, 'y + e ~ x + c | t', options)
    expect(sum.outcomes).toBeUndefined()
    expectClose(sum.estimate, alone[0].estimate + alone[1].estimate)
  })
})
