import { z } from 'zod'
import type { ModelSpec } from '../../contract/spec.ts'
import { asModel, descriptionSpecSchema } from '../../spec/description.ts'
import { analysisSpecSchema, checkSpecSchema, placeboSpecSchema } from '../../spec/specs.ts'
import { withheldAssembly } from '../../data/combine/assembly.ts'
import { importOptionsSchema } from '../../data/import/options.ts'
import { unquoteName } from '../../data/table.ts'
import { withSlopesAsTerms } from '../../model/formula.ts'
import type { DataSource, Request } from '../model.ts'
import { WITHHELD } from './disclosed.ts'
import { printExpression } from './expressions.ts'
import { printInstrument, printOutcome } from './model-settings.ts'
import { printCoefficients, printDefinition, printTerm } from './terms.ts'
import type { Vocabulary } from './vocabulary.ts'

export type DataRequest = Extract<Request, { data: DataSource }>

type Print = (text: string, vocabulary: Vocabulary) => string

const asIs: Print = (text) => text
const never: Print = () => WITHHELD

/** Any other setting is read as a term, so a new one shows the columns that it names and withholds the rest. */
const PRINTERS: Readonly<Partial<Record<string, Print>>> = {
  outcome: printOutcome,
  instrument: printInstrument,
  where: printExpression,
  define: printDefinition,
  param: printCoefficients,
  methods: asIs,
  method: asIs,
  delimiter: asIs,
  encoding: asIs,
  sheet: never,
  missing: never,
  notMissing: never,
}

function isChoice(schema: unknown): boolean {
  const isWrapped = schema instanceof z.ZodOptional || schema instanceof z.ZodDefault || schema instanceof z.ZodArray
  return isWrapped ? isChoice(schema.unwrap()) : schema instanceof z.ZodEnum
}

function printSettings<Settings extends object>(settings: Settings, schema: z.ZodObject, vocabulary: Vocabulary) {
  const visit = (value: unknown, print: Print): unknown => {
    if (typeof value === 'string') return print(value, vocabulary)
    if (Array.isArray(value)) return value.map((entry) => visit(entry, print))
    return typeof value === 'object' ? undefined : value
  }
  const printed = Object.entries(settings)
    .filter(([key]) => Object.hasOwn(schema.shape, key))
    .map(([key, value]) => [key, visit(value, isChoice(schema.shape[key]) ? asIs : (PRINTERS[key] ?? printTerm))])
  return Object.fromEntries(printed) as Settings
}

function printModel<Model extends ModelSpec>(model: Model, schema: z.ZodObject, vocabulary: Vocabulary): Model {
  return printSettings(withSlopesAsTerms(model, vocabulary.hasColumn), schema, vocabulary)
}

function printSource(source: DataSource, vocabulary: Vocabulary, holdsName: (text: string) => boolean): DataSource {
  const { file, checksum, importOptions = {}, assembly, added } = source
  const kinds = Object.entries(importOptions.kinds ?? {}).map(
    ([column, kind]) => [vocabulary.hasColumn(column) ? column : WITHHELD, kind] as const,
  )
  return {
    file: holdsName(file) ? WITHHELD : file,
    checksum,
    assembly: assembly && withheldAssembly(assembly, vocabulary.hasColumn, WITHHELD),
    added: added?.map((other) => ({ file: WITHHELD, checksum: other.checksum })),
    filters: source.filters?.map((filter) => printExpression(filter, vocabulary)),
    importOptions: {
      ...printSettings(importOptions, importOptionsSchema, vocabulary),
      kinds: Object.fromEntries(kinds),
    },
  }
}

export function modelOf(request: DataRequest): ModelSpec {
  if (request.kind === 'describe') return asModel(request.spec)
  return request.kind === 'check' ? request.spec.analysis : request.spec
}

/** The request behind a result, for its command and its methods paragraph. */
export function printRequest(
  request: DataRequest,
  vocabulary: Vocabulary,
  holdsName: (text: string) => boolean,
): DataRequest {
  const data = printSource(request.data, vocabulary, holdsName)
  switch (request.kind) {
    case 'test':
      return { kind: 'test', data, spec: printModel(request.spec, analysisSpecSchema, vocabulary) }
    case 'describe':
      return { kind: 'describe', data, spec: printSettings(request.spec, descriptionSpecSchema, vocabulary) }
    case 'check': {
      const analysis = printModel(request.spec.analysis, analysisSpecSchema, vocabulary)
      return { kind: 'check', data, spec: { ...printSettings(request.spec, checkSpecSchema, vocabulary), analysis } }
    }
    case 'placebo': {
      const { start, time = '' } = request.spec
      const period = (end: number | string) => (vocabulary.hasLevel(unquoteName(time), String(end)) ? end : WITHHELD)
      const spec = printModel(request.spec, placeboSpecSchema, vocabulary)
      return { kind: 'placebo', data, spec: { ...spec, start: start && [period(start[0]), period(start[1])] } }
    }
  }
}
