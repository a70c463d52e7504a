import type { z } from 'zod'
import { UserError } from '../../src-core/contract/errors.ts'
import { flagFor } from '../../src-core/report/command.ts'
import { formatCount } from '../../src-core/report/format.ts'

/** The flags that were given, by their names in camel case. */
export type Options = Readonly<Record<string, unknown>>

/** Fields that are not named as their flags are. */
const FLAGS: Readonly<Record<string, string>> = { kinds: '--kind', id: '--preset' }

/** Takes the options that the schema has fields for and fills in its defaults. A mistake is named by its flag. */
export function readOptions<Schema extends z.ZodObject>(schema: Schema, options: Options): z.output<Schema> {
  const given = Object.entries(options).filter(([field, value]) => field in schema.shape && value !== undefined)
  const parsed = schema.safeParse(Object.fromEntries(given), { reportInput: true })
  if (parsed.success) return parsed.data
  const [issue] = parsed.error.issues
  const field = String(issue.path[0])
  const flag = FLAGS[field] ?? flagFor(field)
  if (options[field] === undefined) throw missingFlag(flag)
  throw new UserError(`${flag} cannot be "${[issue.input].flat().map(String).join(',')}".`, remedyFor(issue, field))
}

export function missingFlag(flag: string): UserError {
  return new UserError(`${flag} is missing.`, 'Add it; --help shows an example.')
}

function remedyFor(issue: z.core.$ZodIssue, field: string): string {
  const show = (bound: number | bigint) =>
    Math.abs(Number(bound)) < 10_000 ? String(bound) : formatCount(Number(bound))
  if (field === 'level') return 'Give a share from 0.5 to below 1, such as 0.95.'
  switch (issue.code) {
    case 'invalid_value':
      return `Use one of: ${issue.values.map(String).join(', ')}.`
    case 'invalid_type':
      return `Give ${issue.expected === 'int' ? 'a whole number' : `a ${issue.expected}`}.`
    case 'too_small':
      if (issue.origin === 'array' || issue.origin === 'string') return 'Give it a value.'
      return `It must be ${issue.inclusive ? 'at least' : 'above'} ${show(issue.minimum)}.`
    case 'too_big':
      if (issue.origin === 'array') return `Give at most ${issue.maximum} values.`
      return `It must be ${issue.inclusive ? 'at most' : 'below'} ${show(issue.maximum)}.`
    default:
      return `${issue.message}.`
  }
}
