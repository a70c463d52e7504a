import { existsSync } from 'node:fs'
import { UserError } from '../../src-core/contract/errors.ts'
import { assemblySchema, type Assembly } from '../../src-core/data/combine/assembly.ts'
import type { Join } from '../../src-core/data/combine/join.ts'
import { importOptionsSchema, type ImportOptions } from '../../src-core/data/import/options.ts'
import { unquoteName } from '../../src-core/data/table.ts'
import type { Flag } from './flags.ts'
import { IMPORT } from './import-flags.ts'
import { readOptions, type Options } from './options.ts'
import { names, repeated, splitOutsideBackticks, type Reader } from './values.ts'

const column: Reader<string> = (text) => unquoteName(text.trim())
const columns: Reader<string[]> = (text, flag, previous = []) => [...previous, ...names(text, flag).map(unquoteName)]

/** "state,year" or "state=statefip,year". */
const keys: Reader<Join['on'][]> = (text, flag, previous = []) => {
  const pairs = names(text, flag).map((key) => splitOutsideBackticks(key, '=').map(unquoteName))
  if (pairs.length === 0 || pairs.some((pair) => pair.length > 2 || pair.includes(''))) {
    throw new UserError(
      `${flag} cannot take "${text}".`,
      'List the keys as in state,year, or state=statefip,year where the joined file has another name.',
    )
  }
  return [...previous, pairs.map(([own, other = own]) => ({ column: own, other }))]
}

export const ASSEMBLY: Flag[] = [
  ['--join <file>', "add this file's columns to the rows with the same keys (repeatable)", repeated],
  ['--on <keys>', 'the keys of each --join, as in state,year or state=statefip,year', keys],
  ['--append <file>', "add this file's rows, matching columns by name (repeatable)", repeated],
  ['--append-name <name>', "make a column that names each row's file", column],
  ['--long <variables>', 'reshape to a row for each period: wage,hours for wage2001, hours2001, ...', columns],
  ['--long-name <name>', 'the new column of periods (default year, or period)', column],
]

const NEEDS = [
  ['on', 'join', '--on needs a file to join.', 'Add --join FILE.'],
  ['join', 'on', '--join needs the columns to match rows by.', 'Add them, as in --on state,year.'],
  ['appendName', 'append', '--append-name needs a file to append.', 'Add --append FILE.'],
  ['longName', 'long', '--long-name needs the variables to reshape.', 'Add them, as in --long wage,hours.'],
] as const

/** Undefined where the flags name one file and take it as it is. */
export function assemblyFrom(options: Options): Assembly | undefined {
  const assembly = readOptions(assemblySchema, { ...options, define: options.join ? options.define : undefined })
  for (const [given, needed, problem, remedy] of NEEDS) {
    if (assembly[given] && !assembly[needed]) throw new UserError(problem, remedy)
  }
  const { join = [], on = [] } = assembly
  if (on.length > 1 && on.length !== join.length) {
    throw new UserError(
      `--on is given ${on.length} times and --join ${join.length}.`,
      'Give one --on for each --join, or one for them all, with commas between its keys.',
    )
  }
  return Object.keys(assembly).length > 0 ? assembly : undefined
}

const camelCase = (name: string) => name.replace(/-(\w)/g, (_, letter: string) => letter.toUpperCase())

/** `laws.xlsx?sheet=2020&header-row=3`: a further file, with flags for reading it alone. */
export function fileAndOptions(argument: string): { file: string; options: ImportOptions } {
  const mark = argument.lastIndexOf('?')
  if (mark < 0 || existsSync(argument)) return { file: argument, options: {} }
  const given: Record<string, unknown> = {}
  for (const setting of argument.slice(mark + 1).split(/&(?=[a-z-]+(?:[=&]|$))/)) {
    const [name, ...value] = setting.split('=')
    const flag = IMPORT.find(([syntax]) => syntax.split(' ')[0] === `--${name}`)
    if (!flag) {
      throw new UserError(
        `"${name}" after the name of "${argument.slice(0, mark)}" is no flag for reading a file.`,
        "Write them as in 'laws.xlsx?sheet=2020&header-row=3'.",
      )
    }
    const [syntax, , read] = flag
    const field = camelCase(name)
    const text = value.join('=')
    given[field] = !syntax.includes('<') || (read ? read(text, `--${name}`, given[field] as never) : text)
  }
  return { file: argument.slice(0, mark), options: readOptions(importOptionsSchema, { ...given, kinds: given.kind }) }
}

/** The paths of the files that the flags add. */
export function furtherFiles(options: Options): string[] {
  const { append = [], join = [] } = assemblyFrom(options) ?? {}
  return [...append, ...join].map((argument) => fileAndOptions(argument).file)
}
