import { z } from 'zod'
import { experimentSpecSchema, labSpecSchema, type ModelSpec } from '../contract/spec.ts'
import { descriptionSpecSchema } from '../spec/description.ts'
import { analysisSpecSchema, checkSpecSchema, placeboSpecSchema, type PlaceboSpec } from '../spec/specs.ts'
import { assemblyArguments } from '../data/combine/assembly.ts'
import type { ImportOptions } from '../data/import/options.ts'
import { quoteName, unquoteName } from '../data/table.ts'
import { formatFormula } from '../model/formula.ts'
import { DECLARED_OPTIONS } from '../spec/declared-options.ts'
import type { Disclosed } from './disclosure/disclosed.ts'
import type { DataSource, Request } from './model.ts'

// A field's flag is its name in kebab case, so a field that is added to a spec appears here by itself.

export type Shell = 'posix' | 'windows'

/** Lists that are given by repeating the flag, as their items may hold commas. */
const REPEATED = new Set(['define', 'missing', 'notMissing', 'kind'])
const LINE_LENGTH = 84
const COLUMN_LISTS = new Set([
  'cluster',
  'mergeNames',
  ...Object.keys(DECLARED_OPTIONS).filter((field) => DECLARED_OPTIONS[field].control.kind === 'columns'),
])

/** The command that gives the same result again, quoted for a Unix shell or for Windows' Command Prompt. */
export function commandFor(request: Disclosed<Request>, shell: Shell = 'posix'): string {
  return ['wildly', ...commandArguments(request).map((argument) => quoteArgument(argument, shell))].join(' ')
}

/** The same for a Unix shell, in continued lines that survive being copied from a printed page. */
export function commandLines(request: Disclosed<Request>): string[] {
  const clauses = ['wildly']
  for (const argument of commandArguments(request)) {
    if (argument.startsWith('--')) clauses.push(quoteArgument(argument, 'posix'))
    else clauses[clauses.length - 1] += ` ${quoteArgument(argument, 'posix')}`
  }
  const lines = [clauses[0]]
  for (const clause of clauses.slice(1)) {
    const fits = lines[lines.length - 1].length + clause.length < LINE_LENGTH
    lines[lines.length - 1] += fits ? ` ${clause}` : ' \\'
    if (!fits) lines.push(`  ${clause}`)
  }
  return lines
}

export function commandArguments(request: Disclosed<Request>): string[] {
  switch (request.kind) {
    case 'test':
      return ['test', ...dataArguments(request.data), ...modelFlags(request.spec, analysisSpecSchema)]
    case 'check': {
      // Here --draws counts the draws of each replication; the analysis's own are not used.
      const { analysis, ...check } = request.spec
      const model = modelFlags({ ...analysis, draws: undefined, splitBy: undefined }, analysisSpecSchema)
      return ['check', ...dataArguments(request.data), ...model, ...flags(check, checkSpecSchema)]
    }
    case 'describe':
      return ['describe', ...dataArguments(request.data), ...flags(request.spec, descriptionSpecSchema)]
    case 'placebo':
      return [
        'placebo',
        ...dataArguments(request.data),
        ...modelFlags({ ...request.spec, start: startRange(request.spec) }, placeboSpecSchema),
      ]
    case 'simulate': {
      const { design, clusters, ...rest } = request.spec
      return ['simulate', ...flags({ design, clusters, ...rest }, labSpecSchema)]
    }
    case 'experiment': {
      const { id, ...rest } = request.spec
      return ['simulate', '--preset', id, ...flags(rest, experimentSpecSchema)]
    }
  }
}

function dataArguments({ file, importOptions = {}, assembly }: DataSource): string[] {
  const { kinds = {}, ...rest }: ImportOptions = importOptions
  const kind = Object.entries(kinds).map(([name, type]) => `${name}=${type}`)
  return [file.startsWith('-') ? `./${file}` : file, ...flags({ ...rest, kind }), ...assemblyArguments(assembly)]
}

function modelFlags<Spec extends ModelSpec & { param?: string[] }>(spec: Spec, schema: z.ZodObject): string[] {
  const { outcome, regressors, intercept, fixedEffects, cluster, param, ...rest } = spec
  return flags(
    { model: formatFormula({ outcome, regressors, intercept, fixedEffects }), cluster, param, ...rest },
    schema,
  )
}

/** A period in backticks is text, even if it looks like a number or holds a colon. */
function startRange({ start }: PlaceboSpec): string | undefined {
  const needsQuotes = (text: string) => /[:`]|^\s|\s$/.test(text) || !Number.isNaN(Number(text))
  return start
    ?.map((end) => (typeof end === 'string' && needsQuotes(end) ? `\`${end.replaceAll('`', '``')}\`` : end))
    .join(':')
}

export function flagFor(field: string): string {
  return `--${field.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`
}

function flags(fields: object, schema?: z.ZodObject): string[] {
  return Object.entries(fields).flatMap(([field, value]: [string, unknown]) => {
    const setting: unknown = schema?.shape[field]
    const usual: unknown = setting instanceof z.ZodDefault ? setting.def.defaultValue : undefined
    if (value === undefined || value === false || JSON.stringify(value) === JSON.stringify(usual)) return []
    const flag = flagFor(field)
    if (value === true) return [flag]
    const items = [value].flat().map(String)
    if (REPEATED.has(field)) return items.flatMap((item) => [flag, item])
    return [flag, (COLUMN_LISTS.has(field) ? items.map((name) => quoteName(unquoteName(name))) : items).join(',')]
  })
}

function quoteArgument(argument: string, shell: Shell): string {
  if (/^[\w./:,+-][\w./:,=+-]*$/.test(argument)) return argument
  if (shell === 'posix') return `'${argument.replaceAll("'", `'\\''`)}'`
  // Backslashes are special only before a quote. Command Prompt expands %name% even in quotes, so % steps outside them.
  const quote = (part: string) => `"${part.replace(/(\\+)(?="|$)/g, '$1$1').replaceAll('"', '""')}"`
  return argument.split('%').map(quote).join('^%')
}
