import type { CoreSimulationResult } from '../../src-core/contract/results/simulation.ts'
import { parseSpec } from '../../src-core/contract/spec.ts'
import type { Table } from '../../src-core/data/table.ts'
import { parseFormula } from '../../src-core/model/formula.ts'
import { Random } from '../../src-core/numerics/random.ts'
import { range } from '../../src-core/numerics/vectors.ts'
import { checkDesign } from '../../src-core/simulation/design-check.ts'
import type { Runner } from '../../src-core/simulation/runner.ts'
import { type AnalysisInput, checkSpecSchema } from '../../src-core/spec/specs.ts'
import { withRunner } from '../../src-main/engine/pool.ts'
import { byGrade, type Measured, measuredIn, tally } from './bands.ts'
import { pick, tableFrom } from './designs.ts'
import type { Part } from './part.ts'

const DESIGNS_OF_EACH = 30
const REPS = 3000

interface Design {
  readonly description: string
  readonly table: Table
  readonly analysis: Partial<AnalysisInput>
}

/** Means by group and period, weighted by log-normal populations, as state panels are. */
function weighted(random: Random): Design {
  const groups = pick(random, [10, 15, 25, 50])
  const treated = Math.floor((groups / 2 + 1) ** random.uniform())
  const spread = pick(random, [0.5, 1])
  const rows = range(groups).flatMap((g) => {
    const w = Math.exp(spread * random.normal())
    return range(4).map((t) => ({ y: random.normal() / Math.sqrt(w), d: +(g < treated && t >= 2), g, t, w }))
  })
  return {
    description: `weighted, ${groups} groups, ${treated} treated, log sizes with s.d. ${spread}`,
    table: tableFrom(rows),
    analysis: { ...parseFormula('y ~ d | g + t'), param: ['d'], cluster: ['g'], weights: 'w' },
  }
}

function joint(random: Random): Design {
  const clusters = pick(random, [8, 15, 25, 50])
  const names = range(pick(random, [2, 3, 5])).map((j) => `x${j}`)
  const share = pick(random, [0.3, 1])
  const spread = pick(random, [0, 0.7])
  const rows = range(clusters).flatMap((g) => {
    const levels = names.map(() => random.normal())
    return range(Math.ceil(12 * Math.exp(spread * random.normal()))).map(() => {
      const values = levels.map((level) => Math.sqrt(share) * level + Math.sqrt(1 - share) * random.normal())
      return { y: random.normal(), g, ...Object.fromEntries(names.map((name, j) => [name, values[j]])) }
    })
  })
  return {
    description: `joint, ${names.length} coefficients, ${clusters} clusters, regressor correlation ${share}, log sizes with s.d. ${spread}`,
    table: tableFrom(rows),
    analysis: { outcome: 'y', regressors: names, param: names, cluster: ['g'] },
  }
}

function twoWay(random: Random): Design {
  const first = pick(random, [6, 10, 15, 25, 30])
  const second = first + pick(random, [0, 5])
  const share = pick(random, [0.2, 0.8])
  const [ofFirst, ofSecond] = [first, second].map((count) => range(count).map(() => random.normal()))
  const rows = range(first).flatMap((g) =>
    range(second).flatMap((h) => {
      const x = Math.sqrt(share / 2) * (ofFirst[g] + ofSecond[h]) + Math.sqrt(1 - share) * random.normal()
      return random.uniform() < 0.7 ? [{ y: random.normal(), x, g, h }] : []
    }),
  )
  return {
    description: `two-way, ${first} by ${second} clusters, regressor correlation ${share}`,
    table: tableFrom(rows),
    analysis: { ...parseFormula('y ~ x'), param: ['x'], cluster: ['g', 'h'] },
  }
}

async function measure(draw: (random: Random) => Design, runner: Runner<CoreSimulationResult>): Promise<Measured[]> {
  const random = new Random('held-out', draw.name)
  const measured: Measured[] = []
  for (const seed of range(DESIGNS_OF_EACH)) {
    const { description, table, analysis } = draw(random)
    const rhoE = pick(random, [0.05, 0.2, 0.5])
    const input = { analysis: { ...analysis, seed, methods: ['recommended', 'cv1'] }, reps: REPS, rhoE }
    const { runs } = await checkDesign(table, parseSpec(checkSpecSchema, input), runner)
    measured.push(measuredIn(`${description}, error correlation ${rhoE}`, runs[0]))
  }
  return measured
}

export const otherHypotheses: Part = {
  heading: 'The verdict with weights, joint tests and two-way clusters',
  async write() {
    const kinds = { Weights: weighted, 'Joint tests': joint, 'Two-way clusters': twoWay }
    const sections = [
      `Design checks of ${DESIGNS_OF_EACH} random designs of each kind, with ${REPS.toLocaleString('en')} replications and error correlations from 0.05 to 0.5. A rate near 5% has a simulation error of 0.4 points.`,
    ]
    const all: Measured[] = []
    for (const [title, draw] of Object.entries(kinds)) {
      const measured = await withRunner(undefined, (runner: Runner<CoreSimulationResult>) => measure(draw, runner))
      all.push(...measured)
      sections.push(`### ${title}`, byGrade(measured))
    }
    return { conclusion: tally(all, 'designs'), body: sections.join('\n\n') }
  },
}
