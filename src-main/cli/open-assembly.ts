import { basename } from 'node:path'
import { UserError } from '../../src-core/contract/errors.ts'
import { columnsToSearch } from '../../src-core/data/column-names.ts'
import { assemble, type NamedTable } from '../../src-core/data/combine/assemble.ts'
import type { Assembly } from '../../src-core/data/combine/assembly.ts'
import { sharedOptions, withChoice, type ImportOptions } from '../../src-core/data/import/options.ts'
import type { ReadSettings } from '../../src-core/data/import/read.ts'
import { applySteps, type Step } from '../../src-core/data/steps.ts'
import { quoteName } from '../../src-core/data/table.ts'
import { namesInFile } from '../files/data-file.ts'
import { fileAndOptions } from './assembly-flags.ts'
import { isProject, openFile, type OpenData } from './open-file.ts'

/** All that the flags say of reading, before it is known what each file holds. */
interface Reading {
  readonly assembly: Assembly
  readonly options: ImportOptions
  readonly settings: ReadSettings
}

/** Beside what the command names, the keys are read, and `law` where `law_2` is used. */
function withKeys({ assembly: { on = [] }, options: { mergeNames = [] }, settings }: Reading): ReadSettings {
  const { mentionedIn } = settings
  if (!mentionedIn) return settings
  const keys = on.flat().flatMap(({ column, other }) => [column, other])
  const unnumbered = mentionedIn.map((text) => text.replace(/_\d+\b/g, ''))
  return { ...settings, mentionedIn: [...mentionedIn, ...unnumbered, ...[...keys, ...mergeNames].map(quoteName)] }
}

/** A flag that names a column holds for the files that have it. A file that may be wide is read whole. */
async function openPart(file: string, own: ImportOptions, reading: Reading): Promise<OpenData> {
  const { long, longName = 'year' } = reading.assembly
  const { kinds = {}, mergeNames = [] } = reading.options
  const needsNames = long !== undefined || Object.keys(kinds).length + mergeNames.length > 0
  if (isProject(file) || !needsNames) return openFile(file, own, withKeys(reading))
  const names = await namesInFile(file, own)
  const present = {
    kinds: Object.fromEntries(Object.entries(kinds).filter(([name]) => names.includes(name))),
    mergeNames: mergeNames.filter((name) => names.includes(name)),
  }
  const mayBeWide = long !== undefined && !names.includes(longName)
  const { onProgress } = reading.settings
  return openFile(file, withChoice(present, own), mayBeWide ? { onProgress } : withKeys(reading))
}

/** The readers' messages name flags, which a further file takes in its own way. */
function aboutFile(error: unknown, file: string): unknown {
  if (!(error instanceof UserError)) return error
  const hint = error.remedy.includes('--') ? ` For this file alone, write the flag as in '${file}?header-row=3'.` : ''
  return new UserError(`In "${basename(file)}": ${error.problem}`, error.remedy + hint)
}

/** The first file with the others appended and joined, and reshaped. */
export async function openAssembly(
  file: string,
  options: ImportOptions,
  assembly: Assembly,
  settings: ReadSettings,
): Promise<OpenData> {
  const { kinds = {}, mergeNames = [], ...plain } = options
  const opened = [await openPart(file, plain, { assembly, options, settings })]
  const close = () => opened.forEach((data) => data.close())
  const first = { file: basename(file), table: opened[0].table }
  const files = [first]
  const notes = [...opened[0].notes]
  const openFurther = async (argument: string, use: 'append' | 'join'): Promise<NamedTable> => {
    const { file: path, options: own } = fileAndOptions(argument)
    try {
      const chosen = isProject(path) ? own : withChoice(sharedOptions(options, use), own)
      // The review searches the rows of every appended file in the same columns.
      const alsoRead = files.flatMap(({ table }) => columnsToSearch(table.names, first.table.rows).searched)
      const data = await openPart(path, chosen, { assembly, options, settings: { ...settings, alsoRead } })
      opened.push(data)
      files.push({ file: basename(path) + (own.sheet ? `, ${own.sheet}` : ''), table: data.table })
      notes.push(...data.notes.map((note) => `In "${basename(path)}": ${note}`))
      return files[files.length - 1]
    } catch (error) {
      throw aboutFile(error, path)
    }
  }

  try {
    const { append = [], join = [], on = [] } = assembly
    const appended = []
    for (const argument of append) appended.push(await openFurther(argument, 'append'))
    const joined = []
    for (const [place, argument] of join.entries()) {
      joined.push({ ...(await openFurther(argument, 'join')), on: on.at(place) ?? on[0] })
    }
    const made = assemble({ first, appended, joined, mergeNames }, assembly)
    const isNew = (name: string) => isProject(file) || !files.some(({ table }) => table.names.includes(name))
    const steps: Step[] = [
      ...Object.entries(kinds).map(([column, kind]) => ({ type: 'kind' as const, column, kind })),
      ...mergeNames.map((column) => ({ type: 'kind' as const, column, kind: 'text' as const, mergeNames: true })),
    ].filter(({ column }) => isNew(column))
    const checksums = async () => {
      const [own, ...others] = await Promise.all(opened.map((data) => data.checksums()))
      const added = others.flatMap(({ checksum, added }, place) => [
        { file: files[place + 1].file, checksum },
        ...added,
      ])
      return { checksum: own.checksum, added: [...own.added, ...added] }
    }
    return { table: applySteps(made.table, steps), notes: [...notes, ...made.notes], checksums, close }
  } catch (error) {
    close()
    throw error
  }
}
