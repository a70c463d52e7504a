// The benchmark's data sets, as columns by name. Each is the same on every run.
import { closeSync, openSync, writeSync } from 'node:fs'
import { Random } from '../../src-core/numerics/random.ts'

const LINES_A_WRITE = 10_000

/** Makes groups one after another; `rowsOf(g, random)` returns the function that makes group g's rows. */
function generate(names, sizes, rowsOf) {
  const random = new Random('benchmark', names.join())
  const columns = names.map(() => new Float64Array(sizes.reduce((a, b) => a + b)))
  let next = 0
  sizes.forEach((size, g) => {
    const row = rowsOf(g, random)
    for (let i = 0; i < size; i++, next++) {
      const cells = row(i)
      for (let j = 0; j < cells.length; j++) columns[j][next] = Math.round(1e6 * cells[j]) / 1e6
    }
  })
  return names.map((name, j) => ({ name, kind: 'number', values: columns[j] }))
}

export function writeCsv(path, columns) {
  const file = openSync(path, 'w')
  const rows = columns[0].values.length
  writeSync(file, `${columns.map(({ name }) => name)}\n`)
  for (let first = 0; first < rows; first += LINES_A_WRITE) {
    const length = Math.min(LINES_A_WRITE, rows - first)
    const lines = Array.from({ length }, (_, i) => columns.map(({ values }) => values[first + i]))
    writeSync(file, `${lines.join('\n')}\n`)
  }
  closeSync(file)
}

/** The largest cluster is about 50 times the smallest. */
function unequalSizes(rows, clusters) {
  const scale = (rows * Math.expm1(4 / clusters)) / Math.expm1(4)
  const sizes = Array.from({ length: clusters - 1 }, (_, g) => Math.floor(scale * Math.exp((4 * g) / clusters)))
  return [...sizes, sizes.reduce((left, size) => left - size, rows)]
}

function clustered(rho, random) {
  const shared = Math.sqrt(rho) * random.normal()
  return () => shared + Math.sqrt(1 - rho) * random.normal()
}

export const regressorNames = (count) => Array.from({ length: count }, (_, j) => `x${j + 1}`)

export function continuous(rows, clusters, regressors) {
  const names = regressorNames(regressors)
  return generate(['g', 'y', ...names], unequalSizes(rows, clusters), (g, random) => {
    const columns = [clustered(0.05, random), ...names.map(() => clustered(0.5, random))]
    return () => [g + 1, ...columns.map((draw) => draw())]
  })
}

/** The shape of the earnings data in MacKinnon and Webb's placebo laws: 51 states over 21 years. */
export function earnings(rows) {
  const names = ['state', 'year', 'y', 'treat', 'age', 'age2', 'ed1', 'ed2', 'ed3', 'ed4']
  return generate(names, unequalSizes(rows, 51), (g, random) => {
    const error = clustered(0.05, random)
    const start = g % 5 === 4 ? 1985 + (g - 4) / 5 : Infinity
    return () => {
      const year = 1979 + random.below(21)
      const age = 25 + random.below(26)
      const education = random.below(5)
      const y = 5 + 0.02 * age + 0.1 * education + 0.03 * (year - 1979) + error()
      return [g + 1, year, y, +(year >= start), age, age * age, ...[1, 2, 3, 4].map((level) => +(level === education))]
    }
  })
}

export function panel(units, periods) {
  return generate(['unit', 'year', 'y', 'x1', 'x2'], Array(units).fill(periods), (g, random) => {
    const columns = [0.3, 0.5, 0.5].map((rho) => clustered(rho, random))
    return (t) => [g + 1, 1979 + t, ...columns.map((draw) => draw())]
  })
}

/** Ten years of workers who move to any firm, or with `reach`, only to the nearest ones on a line. Firms lie in 40 regions. */
export function matched(workers, reach) {
  const firms = workers / 10
  const names = ['y', 'x1', 'x2', 'worker', 'firm', 'year', 'region']
  return generate(names, Array(workers).fill(10), (worker, random) => {
    const ability = random.normal()
    let firm = random.below(firms)
    return (t) => {
      if (random.uniform() < 0.15)
        firm = reach ? Math.min(firms - 1, Math.abs(firm + random.below(2 * reach + 1) - reach)) : random.below(firms)
      const premium = Math.SQRT2 * Math.sin(firm * firm)
      const x2 = random.normal()
      const y = 0.5 * x2 + ability + premium + random.normal()
      return [y, premium + random.normal(), x2, worker + 1, firm + 1, 2001 + t, 1 + (firm % 40)]
    }
  })
}

/** An instrumented regressor, with a continuous, a binary and a count outcome. */
export function instrumented(rows) {
  return generate(['g', 'y', 'yes', 'visits', 'x1', 'x2', 'z1', 'z2'], unequalSizes(rows, 50), (g, random) => {
    const draws = [0.05, 0.5, 0.5, 0.5].map((rho) => clustered(rho, random))
    return () => {
      const [error, x2, z1, z2] = draws.map((draw) => draw())
      const y = 0.3 * x2 + error
      return [g + 1, y, +(y > 0), Math.floor(Math.exp(y)), z1 + z2 + 0.5 * error + random.normal(), x2, z1, z2]
    }
  })
}
