import { formatCount } from '../../src-core/contract/count.ts'
import type { Grade, SimulationResult } from '../../src-core/contract/result.ts'
import { DESIGNS, type LabSpec, labSpecSchema, parseSpec } from '../../src-core/contract/spec.ts'
import { Random } from '../../src-core/numerics/random.ts'
import { range } from '../../src-core/numerics/vectors.ts'
import { simulate } from '../../src-core/simulation/lab.ts'
import type { Runner } from '../../src-core/simulation/runner.ts'
import { withRunner } from '../../src-main/engine/pool.ts'
import { markdownTable, percent } from './markdown.ts'

const DESIGN_COUNT = 400
const REPS = 5000
const CLUSTERS = [5, 6, 9, 11, 15, 18, 25, 35, 60, 100]
const SIZES = ['equal', 'equal', 'gamma=1.5', 'gamma=2.5', 'gamma=3.5', 'gamma=5', 'states', 'states', 'uniform=20:200']
const CORRELATIONS = [0.02, 0.05, 0.1, 0.3]
const BANDS: Record<Grade, [low: number, high: number] | undefined> = {
  reliable: [0.035, 0.065],
  caution: [0.02, 0.09],
  unreliable: undefined,
}

interface Measured {
  readonly spec: LabSpec
  readonly grade: Grade
  readonly method: string
  readonly rate: number
  readonly usualRate: number
}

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

async function measure(runner: Runner<SimulationResult>): Promise<Measured[]> {
  const random = new Random('held-out designs')
  const measured: Measured[] = []
  for (const spec of range(DESIGN_COUNT).map((seed) => drawDesign(random, seed))) {
    if (measured.length % 50 === 0) console.error(`calibration: ${measured.length} of ${DESIGN_COUNT}`)
    const [{ rates, verdict }] = (await simulate(spec, runner)).runs
    const [rate, usualRate] = [rates.recommended, rates.cv1].map((result) => ('rate' in result ? result.rate : NaN))
    measured.push({ spec, grade: verdict.grade, method: verdict.label, rate, usualRate })
  }
  return measured
}

function isInBand({ grade, rate }: Measured): boolean {
  const [low, high] = BANDS[grade] ?? [0, 1]
  return rate >= low && rate <= high
}

function summaryRow(label: string, group: Measured[]): string[] {
  const span = (values: number[]): string => `${percent(Math.min(...values))} to ${percent(Math.max(...values))}`
  const band = BANDS[group[0].grade]
  return [
    label,
    `${group.length} (${percent(group.length / DESIGN_COUNT, 0)})`,
    band ? `${percent(band[0])} to ${percent(band[1])}` : 'none',
    band ? String(group.filter(isInBand).length) : '',
    span(group.map(({ rate }) => rate)),
    span(group.map(({ usualRate }) => usualRate)),
  ]
}

function describe({ spec, grade, method, rate }: Measured): string {
  const treated =
    spec.design === 'continuous'
      ? `regressor correlation ${spec.rhoX}`
      : `${spec.treated?.[0]} treated, ${spec.treat} first`
  return `- ${spec.design}, ${spec.clusters} clusters, sizes ${spec.sizes}, ${treated}, error correlation ${spec.rhoE}: graded ${grade}; ${method} rejects ${percent(rate)}.`
}

export async function calibrationSection(): Promise<string> {
  const measured = await withRunner(undefined, measure)
  const rows = Object.keys(BANDS).flatMap((grade) => {
    const graded = measured.filter((one) => one.grade === grade)
    const methods = grade === 'caution' ? [...new Set(graded.map(({ method }) => method))].sort() : []
    return [
      summaryRow(`**${grade}**`, graded),
      ...methods.map((method) =>
        summaryRow(
          `with ${method}`,
          graded.filter((one) => one.method === method),
        ),
      ),
    ]
  })
  const missed = measured.filter((one) => !isInBand(one))
  return [
    "## The verdict's calibration",
    `${DESIGN_COUNT} designs drawn at random from the five generated kinds, with ${CLUSTERS.join(', ')} clusters; equal to wildly unequal sizes; 1 to G - 1 treated, smallest or largest first, about half of them with at most four on one side; and error correlations from ${CORRELATIONS[0]} to ${CORRELATIONS.at(-1)}. The [rules](verdict.md) were set on other designs. Each has ${formatCount(REPS)} replications, so a rate near 5% has a simulation error of 0.3 points.`,
    markdownTable(
      ['Grade', 'Designs', 'Promised rate', 'Within it', 'Recommended test rejects', 'Usual clustered t rejects'],
      rows,
    ),
    missed.length > 0
      ? `Outside the promised range:\n\n${missed.map(describe).join('\n')}`
      : 'No design falls outside its promised range.',
  ].join('\n\n')
}
