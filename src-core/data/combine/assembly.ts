// The flags that put one table together from several files, as data.
import { z } from 'zod'
import { quoteName } from '../table.ts'
import { keysSchema } from './join.ts'

const text = z.string().min(1)

/** A further file is its path, which may end in settings for reading it: laws.xlsx?sheet=2020. */
export const assemblySchema = z.object({
  append: z.array(text).optional(),
  appendName: text.optional(),
  join: z.array(text).optional(),
  /** The keys of each join, or one set for them all. */
  on: z.array(keysSchema).optional(),
  long: z.array(text).min(1).optional(),
  longName: text.optional(),
  /** The request's own definitions, because a key may be one of them. */
  define: z.array(z.string()).optional(),
})

export type Assembly = z.output<typeof assemblySchema>

export function assemblyArguments({ append = [], appendName, join = [], on = [], long, longName }: Assembly = {}) {
  const flag = (name: string, value: string | undefined) => (value === undefined ? [] : [name, value])
  const keys = (list: (typeof on)[number] | undefined) =>
    list?.map(({ column, other }) => [...new Set([column, other])].map(quoteName).join('=')).join(',')
  return [
    ...append.flatMap((file) => flag('--append', file)),
    ...flag('--append-name', appendName && quoteName(appendName)),
    ...flag('--long', long?.map(quoteName).join(',')),
    ...flag('--long-name', longName && quoteName(longName)),
    ...join.flatMap((file, place) => [...flag('--join', file), ...flag('--on', keys(on.at(place)))]),
  ]
}

/** The same flags with `withheld` for every file, since files are often one to a cluster, and for every unsafe name. */
export function withheldAssembly(assembly: Assembly, isSafe: (column: string) => boolean, withheld: string): Assembly {
  const shown = (name: string) => (isSafe(name) ? name : withheld)
  const { append, appendName, join, on, long, longName } = assembly
  return {
    append: append?.map(() => withheld),
    appendName: appendName && shown(appendName),
    join: join?.map(() => withheld),
    on: on?.map((keys) => keys.map(({ column, other }) => ({ column: shown(column), other: shown(other) }))),
    long: long?.map(shown),
    longName: longName && shown(longName),
  }
}
