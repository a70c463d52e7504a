import { formatCount } from '../../src-core/contract/count.ts'
import type { CoreSimulationResult } from '../../src-core/contract/results/simulation.ts'
import { DESIGNS, type LabSpec, labSpecSchema, parseSpec } from '../../src-core/contract/spec.ts'
import { Random } from '../../src-core/numerics/random.ts'
import { range } from '../../src-core/numerics/vectors.ts'
import { simulate } from '../../src-core/simulation/lab.ts'
import type { Runner } from '../../src-core/simulation/runner.ts'
import { withRunner } from '../../src-main/engine/pool.ts'
import { byGrade, type Measured, measuredIn, tally } from './bands.ts'
import type { Part } from './part.ts'

const DESIGN_COUNT = 400
const REPS = 3000
const CLUSTERS = [5, 6, 9, 11, 15, 18, 25, 35, 60, 100]
const SIZES = ['equal', 'equal', 'gamma=1.5', 'gamma=2.5', 'gamma=3.5', 'gamma=5', 'states', 'states', 'uniform=20:200']
const CORRELATIONS = [0.02, 0.05, 0.1, 0.3]

/** Counts on the scarce side are spread evenly in logs, so the hard designs are about half of all. */
function drawDesign(random: Random, seed: number): LabSpec {
  const pick = <T>(items: readonly T[]): T => items[random.below(items.length)]
  const clusters = pick(CLUSTERS)
  const scarce = Math.floor((clusters / 2 + 1) ** random.uniform())
  return parseSpec(labSpecSchema, {
    design: pick(DESIGNS),
    clusters,
    rows: 80 * clusters,
    sizes: pick(SIZES),
    treated: [random.below(4) === 0 ? clusters - scarce : scarce],
    treat: pick(['smallest', 'largest']),
    rhoE: pick(CORRELATIONS),
    rhoX: pick([0.1, 0.6, 1]),
    methods: ['recommended', 'cv1'],
    reps: REPS,
    seed,
  })
}

function describe({ design, clusters, sizes, rhoE, rhoX, treated, treat }: LabSpec): string {
  const regressor =
    design === 'continuous' ? `regressor correlation ${rhoX}` : `${treated?.[0]} treated, ${treat} first`
  return `${design}, ${clusters} clusters, sizes ${sizes}, ${regressor}, error correlation ${rhoE}`
}

async function measure(runner: Runner<CoreSimulationResult>): Promise<Measured[]> {
  const random = new Random('designs', 'held out')
  const measured: Measured[] = []
  for (const spec of range(DESIGN_COUNT).map((seed) => drawDesign(random, seed))) {
    if (measured.length % 50 === 0) console.error(`${measured.length} of ${DESIGN_COUNT}`)
    measured.push(measuredIn(describe(spec), (await simulate(spec, runner)).runs[0]))
  }
  return measured
}

export const generatedDesigns: Part = {
  heading: 'The verdict on generated designs',
  async write() {
    const measured = await withRunner(undefined, measure)
    const method = `${DESIGN_COUNT} designs drawn at random from the five generated kinds, with ${CLUSTERS.join(', ')} clusters; equal to wildly unequal sizes; 1 to G - 1 treated, smallest or largest first, about half of them with at most four on one side; and error correlations from ${CORRELATIONS[0]} to ${CORRELATIONS.at(-1)}. The [rules](verdict.md) were set on other designs. Each has ${formatCount(REPS)} replications, so a rate near 5% has a simulation error of 0.4 points.`
    return { conclusion: tally(measured, 'designs'), body: `${method}\n\n${byGrade(measured)}` }
  },
}
