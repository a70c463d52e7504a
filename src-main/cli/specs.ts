import { z } from 'zod'
import { UserError } from '../../src-core/contract/errors.ts'
import { experimentSpecSchema, labSpecSchema } from '../../src-core/contract/spec.ts'
import { analysisSpecSchema, checkSpecSchema, placeboSpecSchema, type AnalysisSpec } from '../../src-core/spec/specs.ts'
import { importOptionsSchema } from '../../src-core/data/import/options.ts'
import { quoteName } from '../../src-core/data/table.ts'
import { parseCombination, parseFormula, splitList } from '../../src-core/model/formula.ts'
import { flagFor } from '../../src-core/report/command.ts'
import type { DataSource, Request } from '../../src-core/report/model.ts'
import { assemblyFrom } from './assembly-flags.ts'
import { missingFlag, readOptions, type Options } from './options.ts'

const modelFlags = z.object({ model: z.string() })
const hypothesisFlags = modelFlags.extend({
  param: z.string().optional(),
  lincom: z.string().optional(),
  each: z.boolean().optional(),
  testing: z.string().optional(),
  combination: z.array(z.number()).optional(),
})

export type Command = 'test' | 'check' | 'placebo' | 'simulate'

/** What the flags ask for, validated before any file is read. */
export function requestFrom(
  command: Command,
  file: string,
  options: Options,
): Extract<Request, { kind: Command | 'experiment' }> {
  switch (command) {
    case 'test':
      return { kind: 'test', spec: analysisSpecFrom(options), data: dataSourceFrom(file, options) }
    case 'check': {
      const analysis = analysisSpecFrom({ ...options, draws: undefined })
      return {
        kind: 'check',
        spec: readOptions(checkSpecSchema, { ...options, analysis }),
        data: dataSourceFrom(file, options),
      }
    }
    case 'placebo': {
      const formula = parseFormula(readOptions(modelFlags, options).model)
      return {
        kind: 'placebo',
        spec: readOptions(placeboSpecSchema, { ...options, ...formula }),
        data: dataSourceFrom(file, options),
      }
    }
    case 'simulate':
      return options.preset === undefined
        ? { kind: 'simulate', spec: readOptions(labSpecSchema, options) }
        : presetFrom(options)
  }
}

export function dataSourceFrom(file: string, options: Options): DataSource {
  const importOptions = readOptions(importOptionsSchema, { ...options, kinds: options.kind })
  return { file, importOptions, assembly: assemblyFrom(options) }
}

function analysisSpecFrom(options: Options): AnalysisSpec {
  const flags = readOptions(hypothesisFlags, options)
  return readOptions(analysisSpecSchema, { ...options, ...parseFormula(flags.model), ...hypothesisFrom(flags) })
}

function hypothesisFrom({
  model,
  param,
  lincom,
  each,
  testing,
  combination,
}: z.output<typeof hypothesisFlags>): Options {
  const ways = new Set([testing, each && 'each', (lincom ?? combination) && 'combination'].filter(Boolean))
  if (ways.size > 1 || (lincom !== undefined && (param !== undefined || combination))) {
    throw new UserError(
      'The flags ask for more than one kind of hypothesis.',
      'Give --lincom alone, or --param with at most one of --each, --combination and --testing.',
    )
  }
  if (lincom !== undefined) return { ...parseCombination(lincom), testing: 'combination' }
  if (param === undefined) throw missingFlag('--param')
  // A name that the model puts in backticks may be given bare, even with commas or quotes in it.
  const isOddName = quoteName(param) !== param && model.includes(quoteName(param))
  return { param: isOddName ? [quoteName(param)] : splitList(param), testing: [...ways].at(0) }
}

function presetFrom(options: Options): Extract<Request, { kind: 'experiment' }> {
  const fixed = Object.keys(labSpecSchema.shape).filter(
    (field) => !(field in experimentSpecSchema.shape) && field in options,
  )
  if (fixed.length > 0) {
    throw new UserError(
      `A preset has its own design, so it cannot take ${fixed.map(flagFor).join(', ')}.`,
      'Give it only --reps and --seed, or leave out --preset.',
    )
  }
  return { kind: 'experiment', spec: readOptions(experimentSpecSchema, { ...options, id: options.preset }) }
}
