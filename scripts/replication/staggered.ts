// node scripts/replication/staggered.ts: prints the calibration table of docs/staggered.md.
import { fitSpec } from '../../src-core/analysis/fit.ts'
import { mainQuestion } from '../../src-core/analysis/hypotheses.ts'
import { UserError } from '../../src-core/contract/errors.ts'
import type { Grade } from '../../src-core/contract/result.ts'
import { parseSpec } from '../../src-core/contract/spec.ts'
import { type Table, tableOf } from '../../src-core/data/table.ts'
import { BANDS } from '../../src-core/diagnostics/grades.ts'
import { methodById, settingsOf } from '../../src-core/inference/methods.ts'
import { Random } from '../../src-core/numerics/random.ts'
import { range } from '../../src-core/numerics/vectors.ts'
import { runTask } from '../../src-core/simulation/tasks.ts'
import { analysisSpecSchema } from '../../src-core/spec/specs.ts'
import { markdownTable, percent } from './markdown.ts'

const DESIGN_COUNT = 200
const REPS = 3000
const ALPHA = 0.05
const CLUSTERS = [6, 9, 12, 16, 25, 35, 50]
const LAYOUTS = ['cell means', 'units in clusters', 'cross-sections'] as const

function drawDesign(random: Random) {
  const pick = <T>(items: readonly T[]): T => items[random.below(items.length)]
  const clusters = pick(CLUSTERS)
  // Half of the designs have few treated clusters; the others have any number up to all.
  const treated = pick([Math.floor(7 ** random.uniform()), 1 + random.below(clusters)])
  return {
    estimator: pick(['imputation', 'group-time'] as const),
    layout: pick(LAYOUTS),
    clusters,
    treated,
    periods: pick([4, 6, 10]),
    sizeRange: pick([1, 5, 20]),
    treats: pick(['smallest', 'largest', 'random', 'random']),
    gaps: pick([0, 0, 0.1]),
    weighted: pick([false, true]),
    covariate: pick([false, true]),
    rhoE: pick([0.02, 0.1, 0.4]),
    serial: pick([0, 0.5, 0.8]),
  }
}

type Design = ReturnType<typeof drawDesign>

function tableFor(design: Design, random: Random): Table {
  const { layout, clusters, periods, treats } = design
  const order = Int32Array.from(range(clusters))
  if (treats === 'largest') order.reverse()
  if (treats === 'random') random.shuffle(order)
  const rows = range(clusters).flatMap((g) => {
    const size = design.sizeRange ** (g / (clusters - 1))
    const start = order[g] < design.treated ? 1 + random.below(periods - 1) : Infinity
    const units = layout === 'units in clusters' ? Math.round(size) : 1
    const people = layout === 'cross-sections' ? Math.round(3 * size) : 1
    return range(units).flatMap((member) => {
      const unitWeight = layout === 'cell means' ? size : 0.5 + random.uniform()
      const weight = () => (layout === 'cross-sections' ? 0.5 + random.uniform() : unitWeight)
      const seen = range(periods).filter(() => random.uniform() >= design.gaps)
      return seen.flatMap((t) =>
        range(people).map(() => ({
          g,
          u: 100 * g + member,
          t,
          w: weight(),
          d: +(t >= start),
          x: random.normal(),
          y: random.normal(),
        })),
      )
    })
  })
  const names = Object.keys(rows[0]) as (keyof (typeof rows)[number])[]
  return tableOf(names.map((name) => ({ name, kind: 'number', values: Float64Array.from(rows, (row) => row[name]) })))
}

interface Measured {
  readonly design: Design
  readonly grade: Grade
  readonly method: string
  /** By method; NaN where it does not apply. */
  readonly rates: Record<string, number>
}

function measure(design: Design, random: Random): Measured {
  const spec = parseSpec(analysisSpecSchema, {
    outcome: 'y',
    param: ['d'],
    regressors: design.covariate ? ['d', 'x'] : ['d'],
    fixedEffects: ['u', 't'],
    cluster: ['g'],
    unit: 'u',
    time: 't',
    estimator: design.estimator,
    weights: design.weighted ? 'w' : undefined,
    cellSize: design.layout === 'cell means' ? 'w' : undefined,
    draws: 399,
  })
  const fitted = fitSpec(tableFor(design, random), spec)
  const examined = fitted.model.examine(mainQuestion(fitted, spec).restrictions)
  const { method, grade } = fitted.estimator.choose(examined.facts())
  const methods = [...new Set([method, 'cv1', 'cv3-adjusted'])]
  const data = examined.imitation({
    methods: methods.map(methodById),
    rhoE: design.rhoE,
    serial: design.serial,
  })?.source
  const seed = random.word()
  const source = { kind: 'check', estimator: design.estimator, data } as const
  const settings = settingsOf(spec, 'decision')
  const tally = runTask({
    source,
    sourceId: `${seed}`,
    seed,
    stream: '',
    first: 0,
    reps: REPS,
    methods,
    settings,
    effect: 0,
  })
  const rateOf = (p: Float64Array): number =>
    Number.isNaN(p[0]) ? NaN : p.filter((value) => value <= ALPHA).length / REPS
  return { design, grade, method, rates: Object.fromEntries(methods.map((id) => [id, rateOf(tally.methods[id].p)])) }
}

/** Designs that an estimator refuses, such as those with no comparison group, are drawn again. */
function* measureDesigns(): Generator<Measured> {
  for (let drawn = 0, done = 0; done < DESIGN_COUNT; drawn++) {
    const random = new Random('held-out designs', drawn)
    try {
      yield measure(drawDesign(random), random)
      done++
    } catch (error) {
      if (!(error instanceof UserError)) throw error
    }
  }
}

const recommendedRate = ({ rates, method }: Measured): number => rates[method]

function isInBand(one: Measured): boolean {
  if (one.grade === 'unreliable') return true
  const { low, high } = BANDS[one.grade]
  return recommendedRate(one) >= low * ALPHA - 1e-9 && recommendedRate(one) <= high * ALPHA + 1e-9
}

function rowFor(label: string, group: Measured[]): string[] {
  const span = (rateOf: (one: Measured) => number): string => {
    const rates = group.map(rateOf).filter((rate) => !Number.isNaN(rate))
    return rates.length > 0 ? `${percent(Math.min(...rates))} to ${percent(Math.max(...rates))}` : ''
  }
  return [
    label,
    String(group.length),
    group[0].grade === 'unreliable' ? '' : String(group.filter(isInBand).length),
    span(recommendedRate),
    span(({ rates }) => rates.cv1),
    span(({ rates }) => rates['cv3-adjusted']),
  ]
}

function staggeredCalibration(): string {
  const measured = [...measureDesigns()]
  const groups = Map.groupBy(measured, ({ grade, method }) =>
    grade === 'unreliable' ? grade : `${grade}, \`${method}\``,
  )
  const rows = ['reliable', 'caution', 'unreliable'].flatMap((grade) =>
    [...groups].flatMap(([label, group]) => (group[0].grade === grade ? [rowFor(label, group)] : [])),
  )
  const missed = measured
    .filter((one) => !isInBand(one))
    .map((one) => `- ${one.grade}, ${one.method}: ${percent(recommendedRate(one))} in ${JSON.stringify(one.design)}`)
  const header = ['Grade and test', 'Designs', 'Within the promise', 'Recommended test', '`cv1`', '`cv3-adjusted`']
  return [markdownTable(header, rows), ...missed].join('\n')
}

console.log(staggeredCalibration())
