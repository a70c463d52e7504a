import { closeSync, openSync, writeSync } from 'node:fs'
import { Random } from '../../src-core/numerics/random.ts'

/** Writes clusters one after another; `rowsOf(g, random)` returns the function that makes cluster g's rows. */
function writeClusters(path, header, sizes, rowsOf) {
  const [file, random] = [openSync(path, 'w'), new Random('benchmark', header)]
  writeSync(file, `${header}\n`)
  sizes.forEach((size, g) => {
    const row = rowsOf(g, random)
    const lines = Array.from({ length: size }, (_, i) =>
      row(i).map((cell) => (cell % 1 === 0 ? cell : cell.toFixed(6))),
    )
    writeSync(file, `${lines.join('\n')}\n`)
  })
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

export function writeContinuous(path, rows, clusters, regressors) {
  const names = regressorNames(regressors)
  writeClusters(path, ['g', 'y', ...names].join(), unequalSizes(rows, clusters), (g, random) => {
    const columns = [clustered(0.05, random), ...names.map(() => clustered(0.5, random))]
    return () => [g + 1, ...columns.map((draw) => draw())]
  })
}

/** The shape of the earnings data in MacKinnon and Webb's placebo laws: 51 states over 21 years. */
export function writeEarnings(path, rows) {
  writeClusters(path, 'state,year,y,treat,age,age2,ed1,ed2,ed3,ed4', unequalSizes(rows, 51), (g, random) => {
    const [error, start] = [clustered(0.05, random), g % 5 === 4 ? 1985 + (g - 4) / 5 : Infinity]
    return () => {
      const [year, age, education] = [1979 + random.below(21), 25 + random.below(26), random.below(5)]
      const earnings = 5 + 0.02 * age + 0.1 * education + 0.03 * (year - 1979) + error()
      return [
        g + 1,
        year,
        earnings,
        +(year >= start),
        age,
        age * age,
        ...[1, 2, 3, 4].map((level) => +(level === education)),
      ]
    }
  })
}

export function writePanel(path, people, periods) {
  writeClusters(path, 'person,year,y,x1,x2', Array(people).fill(periods), (g, random) => {
    const columns = [0.3, 0.5, 0.5].map((rho) => clustered(rho, random))
    return (t) => [g + 1, 2000 + t, ...columns.map((draw) => draw())]
  })
}
