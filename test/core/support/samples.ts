import { fitSpec } from '../../../src-core/analysis/fit.ts'
import { mainQuestion } from '../../../src-core/analysis/hypotheses.ts'
import { analyse } from '../../../src-core/analysis/analyse.ts'
import { worded } from '../../../src-core/contract/message.ts'
import { parseSpec } from '../../../src-core/contract/spec.ts'
import { analysisSpecSchema } from '../../../src-core/spec/specs.ts'
import { tableOf } from '../../../src-core/data/table.ts'
import { parseFormula } from '../../../src-core/model/formula.ts'
import { Random } from '../../../src-core/numerics/random.ts'
import { runTask } from '../../../src-core/simulation/tasks.ts'

export const upTo = (count) => Array.from({ length: count }, (_, i) => i)

export function tableFrom(rows) {
  return tableOf(
    Object.keys(rows[0]).map((name) => {
      const cells = rows.map((row) => row[name])
      if (!cells.some((cell) => typeof cell === 'string'))
        return { name, kind: 'number', values: Float64Array.from(cells) }
      const levels = [...new Set(cells.filter((cell) => cell !== null))]
      return { name, kind: 'text', levels, codes: Int32Array.from(cells, (cell) => levels.indexOf(cell)) }
    }),
  )
}

/** Unequal clusters g over periods t, with people nested in clusters and jobs that cross them. */
export function microRows(seed, clusters = 6, periods = 3, smallest = 9, growth = 6) {
  const random = new Random('micro', seed)
  return upTo(clusters).flatMap((g) => {
    const [shared, level] = [random.normal(), random.normal()]
    return upTo(smallest + growth * g).map((i) => {
      const [t, x, c] = [i % periods, level + random.normal(), random.normal() + 0.3 * g]
      const d = +(g % 2 === 1 && t >= 1 + (g % 4 === 1 ? 0 : 1))
      const y = 0.3 * x - 0.5 * c + 0.2 * t + shared * (1 + 0.5 * t) + random.normal()
      return {
        y,
        x,
        c,
        d,
        g,
        t,
        person: 100 * g + (Math.floor(i / periods) % 2),
        job: random.below(9),
        w: 0.3 + 2 * random.uniform(),
      }
    })
  })
}

export function specFor(formula, options = {}) {
  const model = parseFormula(formula)
  return parseSpec(analysisSpecSchema, { ...model, cluster: ['g'], param: [model.regressors[0]], ...options })
}

export const run = (rows, formula, options = {}) => worded(analyse(tableFrom(rows), specFor(formula, options)))

/** Runs tasks in the calling thread, as they would arrive in another. */
export const inline = { threads: 1, run: async (task) => runTask(structuredClone(task)) }

/** The main question of a spec, as its estimator answers it. */
export function examined(table, spec) {
  const fitted = fitSpec(table, spec)
  return fitted.model.examine(mainQuestion(fitted, spec).restrictions)
}

export const leastSquaresFit = (table, spec) => examined(table, spec).estimate.offers.leastSquares.fit
