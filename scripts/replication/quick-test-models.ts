// The quick tests that take the place of a slow bootstrap with instruments, logit, probit and Poisson.
import { fitSpec } from '../../src-core/analysis/fit.ts'
import { mainQuestion } from '../../src-core/analysis/hypotheses.ts'
import { parseSpec } from '../../src-core/contract/spec.ts'
import { SLOW_SECONDS } from '../../src-core/diagnostics/verdict-rules.ts'
import { Random } from '../../src-core/numerics/random.ts'
import { range } from '../../src-core/numerics/vectors.ts'
import { checkDesign } from '../../src-core/simulation/design-check.ts'
import type { Runner } from '../../src-core/simulation/runner.ts'
import { analysisSpecSchema, checkSpecSchema } from '../../src-core/spec/specs.ts'
import { withRunner } from '../../src-main/engine/pool.ts'
import { byGrade, type Measured, tally } from './bands.ts'
import { pick, tableFrom } from './designs.ts'
import type { Part } from './part.ts'

const DESIGNS_PER_MODEL = 4
const REPS = 3000

const MODELS = {
  'one weak instrument': { outcome: 'y', regressor: 'weak', instrument: 'weak = z1' },
  'three strong instruments': { outcome: 'y', regressor: 'strong', instrument: 'strong = z1 + z2 + z3' },
  logit: { outcome: 'event', regressor: 'treated', estimator: 'logit' },
  probit: { outcome: 'event', regressor: 'z1', estimator: 'probit' },
  Poisson: { outcome: 'visits', regressor: 'treated', estimator: 'poisson' },
}

function drawRows(random: Random, clusters: number, correlation: number) {
  const [between, within] = [correlation, 1 - correlation].map(Math.sqrt)
  const threshold = pick(random, [0, 1])
  return range(clusters).flatMap((g) => {
    const shared = range(5).map(() => between * random.normal())
    return range(Math.ceil(8 * Math.exp(0.3 * random.normal()))).map((row) => {
      const [y, noise, z1, z2, z3] = shared.map((part) => part + within * random.normal())
      const error = 0.8 * y + 0.6 * noise
      const outcomes = { y, event: +(y > threshold), visits: Math.floor(Math.exp(0.6 * y)) }
      const regressors = { treated: g % 2, weak: 0.03 * z1 + error, strong: 0.3 * (z1 + z2 + z3) + error }
      return { g, year: row % 4, z1, z2, z3, ...outcomes, ...regressors }
    })
  })
}

/** Undefined where the rules keep the bootstrap, however slow it is. */
async function measureOne(name: keyof typeof MODELS, random: Random, runner: Runner<unknown>) {
  const clusters = pick(random, [300, 400, 500])
  const correlation = pick(random, [0.05, 0.2, 0.4])
  const table = tableFrom(drawRows(random, clusters, correlation))
  const { regressor, ...model } = MODELS[name]
  const input = { ...model, regressors: [regressor], param: [regressor], fixedEffects: ['year'], cluster: ['g'] }
  const spec = parseSpec(analysisSpecSchema, { ...input, seed: random.below(1e6) })
  const fitted = fitSpec(table, spec)
  const facts = fitted.model.examine(mainQuestion(fitted, spec).restrictions).facts()
  // With four effects among thousands of rows, CV1 has no bias to speak of.
  const slowBootstrap = { seconds: SLOW_SECONDS, usualBiases: [1] }
  const { method, grade, slower } = fitted.estimator.choose({ ...facts, slowBootstrap })
  if (!slower) return undefined
  const check = parseSpec(checkSpecSchema, { analysis: { ...spec, methods: [method, 'cv1'] }, reps: REPS })
  const [{ rates }] = (await checkDesign(table, check, runner)).runs
  const [rate, usualRate] = [rates[method], rates.cv1].map((result) => ('rate' in result ? result.rate : NaN))
  const design = `${name}, ${clusters} clusters, correlation ${correlation}`
  return { design, grade, method: method === 'cv1' ? 'CV1' : 'Anderson-Rubin', rate, usualRate }
}

async function measure(runner: Runner<unknown>): Promise<Measured[]> {
  const random = new Random('held-out', 'quick tests of other models')
  const measured: Measured[] = []
  for (const name of Object.keys(MODELS) as (keyof typeof MODELS)[]) {
    for (const wanted = measured.length + DESIGNS_PER_MODEL; measured.length < wanted;) {
      const one = await measureOne(name, random, runner)
      if (one) measured.push(one)
    }
  }
  return measured
}

export const quickTestOfModels: Part = {
  heading: 'Quick tests with instruments, logit, probit and Poisson',
  async write() {
    const measured = await withRunner(undefined, measure)
    const method = `${DESIGNS_PER_MODEL} random designs for each of: ${Object.keys(MODELS).join('; ')}. They have 300 to 500 unequal clusters and year effects, and the [rules](models.md#where-the-bootstrap-is-slow) would recommend a quick test if the bootstrap were slow. Each rate is from a design check with ${REPS.toLocaleString('en')} replications, so one near 5% has a simulation error of 0.4 points.`
    return { conclusion: tally(measured, 'designs'), body: `${method}\n\n${byGrade(measured)}` }
  },
}
