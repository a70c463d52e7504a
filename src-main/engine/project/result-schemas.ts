// A project may come from anyone, and writers trust a number to be a number, so saved results are checked on opening.
// Objects are loose: a field that a later version adds passes through.
import { z } from 'zod'
import type {
  AnalysisResult,
  ExperimentResult,
  Inference,
  SimulationResult,
} from '../../../src-core/contract/result.ts'
import { TAILS, WILD_WEIGHTS } from '../../../src-core/contract/spec.ts'

const number = z.custom<number>((value) => typeof value === 'number')
const maybe = number.optional()
const text = z.string()
const flag = z.boolean().optional()
const id = z.union([number, text])
const numbers = <Key extends string>(...keys: Key[]) =>
  Object.fromEntries(keys.map((key) => [key, number])) as Record<Key, typeof number>
const maybes = <Key extends string>(...keys: Key[]) =>
  Object.fromEntries(keys.map((key) => [key, maybe])) as Record<Key, typeof maybe>
const list = <Shape extends z.ZodRawShape>(shape: Shape) => z.array(z.looseObject(shape))

const ci = z.array(z.tuple([number.nullable(), number.nullable()])).optional()
const curve = z.array(z.tuple([number, number]))
const unavailable = z.object({ label: text, unavailable: text })

const test = z.looseObject({
  label: text,
  p: number,
  ...maybes('estimate', 'se', 'statistic', 'df', 'restrictions', 'pLower', 'pSe', 'draws'),
  ci,
  enumerated: flag,
  weights: z.enum(WILD_WEIGHTS).exclude(['auto']).optional(),
  histogram: z.looseObject({ ...numbers('start', 'width', 'outside'), counts: z.array(number) }).optional(),
  curve: curve.optional(),
  groups: list({ id, ...numbers('size', 'w', 'sd'), treated: z.boolean() }).optional(),
  notes: z.array(text).optional(),
})

const verdict = z.looseObject({
  method: text,
  label: text,
  grade: z.enum(['reliable', 'caution', 'unreliable']),
  reasons: z.array(text),
  assumes: text,
})

const treatment = z.looseObject({
  periods: z.array(text),
  kind: z.enum(['cluster-level', 'common-start', 'staggered', 'reversing', 'within-cluster']),
  ...numbers('neverTreated', 'alwaysTreated', 'reversals', 'emptyCells'),
  summary: text,
  paths: z.array(text).optional(),
  means: z.looseObject({ treated: z.array(number.nullable()), control: z.array(number.nullable()) }).optional(),
})

const inference = z.looseObject({
  param: text,
  estimate: maybe,
  null: z.union([number, z.array(number)]),
  tests: z.record(text, z.union([unavailable, test])),
  diagnostics: z.looseObject({
    ...maybes('rho', 'treatedClusters'),
    gStar: z.looseObject({ rho0: number, ...maybes('rho1', 'rhoHat', 'chosen'), curve }).optional(),
    treatment: treatment.optional(),
    clusters: list({
      id,
      label: text.optional(),
      size: number,
      treated: flag,
      ...maybes('leverage', 'partialLeverage', 'estimateWithout'),
    }),
  }),
  verdict,
}) satisfies z.ZodType<Inference>

const analysis = inference.extend({
  ...numbers('n', 'clusters', 'k', 'level', 'seed'),
  kRule: text,
  formula: text,
  outcome: text,
  weights: text.optional(),
  tail: z.enum(TAILS),
  clusterings: list({ name: text, count: number }),
  fixedEffects: list({ name: text, levels: number, nested: z.boolean() }),
  sample: z.looseObject({ ...numbers('rows', 'singletons'), dropped: list({ cause: text, rows: number }) }),
  coefficients: list({ name: text, estimate: number, ...maybes('se', 'statistic', 'p'), ci }),
  collinear: z.array(text),
  each: z.array(inference).optional(),
  warnings: z.array(text),
})

export const analysisResultSchema: z.ZodType<AnalysisResult> = analysis.extend({
  micro: analysis.extend({ micro: z.never().optional() }).optional(),
})

const rate = z.looseObject({ label: text, ...numbers('rate', 'se'), ...maybes('rateLower', 'skipped') })
const rates = z.record(text, z.union([unavailable, rate]))

export const simulationResultSchema: z.ZodType<SimulationResult> = z.looseObject({
  kind: z.enum(['check', 'placebo', 'lab']),
  ...numbers('alpha', 'effect', 'seed'),
  runs: list({
    treated: maybe,
    reps: number,
    enumerated: flag,
    rates,
    verdict,
    bySize: list({ ...numbers('size', 'reps'), rates }).optional(),
  }),
  errors: z.looseObject({ ...numbers('rhoE', 'sd'), serial: maybe }).optional(),
  power: z
    .looseObject({ points: list({ effect: number, rates }), detectable: z.record(text, number.nullable()) })
    .optional(),
  notes: z.array(text),
})

export const experimentResultSchema: z.ZodType<ExperimentResult> = z.looseObject({
  kind: z.literal('experiment'),
  id: text,
  paper: text,
  exhibit: text,
  title: text,
  ...numbers('defaultReps', 'reps', 'seed'),
  notes: z.array(text),
  panels: list({
    title: text,
    xLabel: text,
    yLabel: text,
    style: z.enum(['lines', 'bars', 'density']),
    nominal: maybe,
    series: list({ label: text, points: list({ ...numbers('x', 'y'), ...maybes('se', 'printed') }) }),
  }),
})
