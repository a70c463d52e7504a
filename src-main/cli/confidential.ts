// Under --confidential, stderr ends up in logs that travel with the results, so it must not quote the data either.
import { existsSync } from 'node:fs'
import { UserError } from '../../src-core/contract/errors.ts'
import { textsIn } from '../../src-core/contract/texts.ts'
import { type Table, unquoteName } from '../../src-core/data/table.ts'
import { nameFinder } from '../../src-core/model/name-finder.ts'
import { type DataRequest, modelOf } from '../../src-core/report/disclosure/request.ts'
import { countOf } from '../../src-core/report/format.ts'
import type { Terminal } from './terminal.ts'

export { disclose } from '../../src-core/report/disclosure/disclose.ts'

/** What follows a column's name where a sentence gives one of its values: `=39`, ` != 39`, `" runs from 1990`. */
const FOLLOWING_VALUE = /^(?:[`)]* ?[=<>!]|[^.,a-z]*\d|" runs from)/
const SEE_THEM = 'Run "wildly describe" on the file, with the same flags for the data, to see the details.'
const SEE_IT = 'Run the command without --confidential to see it.'

/** Notes and errors on reading a file quote its cells. */
export async function quietly<Data>(open: () => Promise<Data>, file: string, terminal: Terminal): Promise<Data> {
  try {
    const { value, lines } = await terminal.withoutTelling(open)
    if (lines > 0) {
      terminal.tell(`Note: reading the file gave ${countOf(lines, 'note')}, withheld as confidential. ${SEE_THEM}`)
    }
    return value
  } catch (error) {
    if (!(error instanceof UserError) || !existsSync(file)) throw error
    throw new UserError('The file cannot be read as it stands, and the reason may quote its cells.', SEE_THEM)
  }
}

function* wordsIn(table: Table, names: readonly string[]): Generator<string> {
  for (const name of names) {
    const column = table.column(name)
    yield* column.kind === 'text' ? column.levels : Object.values(column.valueLabels ?? {})
  }
}

/** The error, less any sentence that quotes a word from the model's columns, or a level as in `sid=39`. */
export function withoutValues(error: unknown, request: DataRequest, table: Table): unknown {
  if (!(error instanceof UserError)) return error
  const texts = textsIn(request.spec)
  const used = table.names.filter((name) => texts.some((text) => text.includes(name)))
  const holdsWord = nameFinder(wordsIn(table, used), modelOf(request).cluster.map(unquoteName))
  const holdsValue = (sentence: string) =>
    used.some((name) =>
      sentence
        .split(name)
        .slice(1)
        .some((after) => FOLLOWING_VALUE.test(after)),
    )
  const quotesData = (sentence: string) => holdsWord(sentence) || holdsValue(sentence)
  if (quotesData(error.problem))
    return new UserError('The model cannot be run, and the reason quotes the data.', SEE_IT)
  return quotesData(error.remedy) ? new UserError(error.problem, `The remedy quotes the data. ${SEE_IT}`) : error
}
