// Where a bootstrap is slow the verdict may recommend CV1. Its accuracy does not depend on what makes the bootstrap
// slow, so small designs near the cut-offs stand in for large ones.
import { fitSpec } from '../../src-core/analysis/fit.ts'
import { mainQuestion } from '../../src-core/analysis/hypotheses.ts'
import { parseSpec } from '../../src-core/contract/spec.ts'
import { chooseTest, SLOW_SECONDS } from '../../src-core/diagnostics/verdict-rules.ts'
import type { Examined } from '../../src-core/estimators/estimator.ts'
import { biasOfCv1 } from '../../src-core/estimators/least-squares/slow-bootstrap.ts'
import { settingsOf } from '../../src-core/inference/methods.ts'
import { Random } from '../../src-core/numerics/random.ts'
import { range, sum } from '../../src-core/numerics/vectors.ts'
import type { Runner } from '../../src-core/simulation/runner.ts'
import { fillRecords, newSourceId, planRun } from '../../src-core/simulation/schedule.ts'
import { type AnalysisSpec, analysisSpecSchema } from '../../src-core/spec/specs.ts'
import { withRunner } from '../../src-main/engine/pool.ts'
import { byGrade, type Measured, tally } from './bands.ts'
import { pick, tableFrom } from './designs.ts'
import type { Part } from './part.ts'

const DESIGNS = 30
const REPS_PER_LAW = 600
/** Designs worth more than this are too far from the cut-off to test it. */
const MOST_EFFECTIVE = 300

const REGRESSORS = {
  'a trait of rows': (random: Random) => () => random.normal(),
  'a skewed trend of firms': (random: Random) => {
    const slope = -Math.log(random.uniform())
    return (year: number) => slope * year + random.normal()
  },
  'a staggered treatment': (random: Random, years: number) => {
    const start = random.uniform() < 0.7 ? 1 + random.below(years - 1) : Infinity
    return (year: number) => +(year >= start)
  },
}

/** Workers who move between firms of log-normal sizes, clustered by firm. */
function drawDesign(random: Random, seed: number) {
  const firms = pick(random, [250, 300, 350, 400])
  const years = pick(random, [5, 8, 12])
  const spread = pick(random, [0, 0.3])
  const effects = pick(random, [
    ['firm', 'year'],
    ['worker', 'year'],
    ['worker', 'firm', 'year'],
  ])
  const [kind, regressorOf] = pick(random, Object.entries(REGRESSORS))
  const places = range(firms).flatMap((firm) =>
    Array<number>(Math.ceil(3 * Math.exp(spread * random.normal()))).fill(firm),
  )
  const regressors = range(firms).map(() => regressorOf(random, years))
  const rows = places.flatMap((first, worker) => {
    let firm = first
    return range(years).map((year) => {
      if (random.uniform() < 0.1) firm = pick(random, places)
      return { y: random.normal(), x: regressors[firm](year), worker, firm, year }
    })
  })
  const model = {
    outcome: 'y',
    regressors: ['x'],
    param: ['x'],
    fixedEffects: effects,
    cluster: ['firm'],
    time: 'year',
  }
  const spec = parseSpec(analysisSpecSchema, { ...model, seed })
  const fitted = fitSpec(tableFrom(rows), spec)
  const description = `${firms} firms, ${years} years, log sizes with s.d. ${spread}, effects of ${effects.join(', ')}, ${kind}`
  return { description, spec, examined: fitted.model.examine(mainQuestion(fitted, spec).restrictions) }
}

function isNearCutOff({ estimate, facts }: Examined): boolean {
  const design = estimate.offers.leastSquares?.fit.design
  if (!design || facts().gStar.independent > MOST_EFFECTIVE) return false
  const slowBootstrap = { seconds: SLOW_SECONDS, usualBiases: [biasOfCv1(design, design.directions[0])] }
  return chooseTest({ ...facts(), slowBootstrap }).method === 'cv1'
}

async function rateOfCv1(
  examined: Examined,
  spec: AnalysisSpec,
  rhoE: number,
  runner: Runner<unknown>,
): Promise<number> {
  const imitation = examined.imitation({ methods: [], rhoE })
  if (!imitation) throw new Error('The design fits exactly.')
  const source = { kind: 'check', data: imitation.source } as const
  const plan = { source, sourceId: newSourceId(), seed: spec.seed, methods: ['cv1'], effect: 0 }
  const settings = settingsOf(spec, 'decision')
  const records = imitation.laws.map((law) => planRun({ ...plan, settings, law, stream: law }, REPS_PER_LAW))
  await fillRecords(records, runner, () => undefined)
  const rates = records.map((record) => record.rates().cv1).map((result) => ('rate' in result ? result.rate : NaN))
  return sum(rates) / rates.length
}

async function measure(runner: Runner<unknown>): Promise<Measured[]> {
  const random = new Random('held-out', 'quick test')
  const measured: Measured[] = []
  for (let seed = 0; measured.length < DESIGNS; seed++) {
    const { description, spec, examined } = drawDesign(random, seed)
    if (!isNearCutOff(examined)) continue
    const rhoE = pick(random, [0.05, 0.2, 0.5])
    const rate = await rateOfCv1(examined, spec, rhoE, runner)
    const design = `${description}, error correlation ${rhoE}`
    measured.push({ design, grade: 'reliable', method: 'CV1', rate, usualRate: rate })
  }
  return measured
}

export const quickTest: Part = {
  heading: 'The usual test in place of a slow bootstrap',
  async write() {
    const measured = await withRunner(undefined, measure)
    const method = `${DESIGNS} random panels of workers who move between firms, each worth 200 to ${MOST_EFFECTIVE} equal clusters, on which the [rules](verdict.md#2-it-picks-a-test) would recommend CV1 if the bootstrap were slow. The regressor is a trait of rows, a skewed trend or a staggered treatment. Each rate averages ${REPS_PER_LAW} replications under each kind of error that a verification tries, with error correlations from 0.05 to 0.5. A rate near 5% has a simulation error of 0.4 points.`
    return { conclusion: tally(measured, 'designs'), body: `${method}\n\n${byGrade(measured)}` }
  },
}
