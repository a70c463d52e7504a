import { periodName, setsToOffer, spanOf } from '../../src-core/data/combine/wide.ts'
import { quoteName } from '../../src-core/data/table.ts'
import type { DataSource } from '../../src-core/report/model.ts'
import { openFile, type OpenData } from './open-file.ts'
import type { Terminal } from './terminal.ts'

/** A model gets the offer only if it names what the reshape would make. */
function offerOfReshape(names: readonly string[], mentionedIn?: readonly string[]): string[] {
  const sets = setsToOffer(names)
  const made = sets.flatMap(({ stub, columns }) => [stub, periodName(columns)]).filter((name) => !names.includes(name))
  if (sets.length === 0 || (mentionedIn && !made.some((name) => name && mentionedIn.includes(name)))) return []
  const stubs = sets.map(({ stub }) => quoteName(stub || 'value')).join(',')
  const flags = `--long ${stubs.includes('`') ? `'${stubs}'` : stubs} --long-name ${periodName(sets[0].columns)}`
  return [`The data look wide (${spanOf(sets[0].columns)}). For a row for each period, add ${flags}.`]
}

/** The data that the flags describe. Given `mentionedIn`, only the columns that those texts name are read. */
export async function openData(source: DataSource, terminal: Terminal, mentionedIn?: string[]): Promise<OpenData> {
  const { file, importOptions = {}, assembly } = source
  const onProgress = (fraction: number) => terminal.progress({ label: 'Reading the file', fraction })
  const settings = { mentionedIn, search: mentionedIn !== undefined, onProgress }
  const data = assembly
    ? await (await import('./open-assembly.ts')).openAssembly(file, importOptions, assembly, settings)
    : await openFile(file, importOptions, settings)
  const offer = offerOfReshape(data.table.names, mentionedIn)
  for (const note of [...data.notes, ...offer]) terminal.tell(`Note: ${note}`)
  return data
}
