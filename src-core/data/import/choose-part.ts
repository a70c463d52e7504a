import { UserError } from '../../contract/errors.ts'
import { quoted } from '../column.ts'
import type { ImportNote } from './types.ts'

const MOST_LISTED = 20

function listed(names: readonly string[]): string {
  return names.slice(0, MOST_LISTED).join(', ') + (names.length > MOST_LISTED ? ', ...' : '')
}

/** For a file that holds several tables, where `noun` is what it calls them. The option `sheet` picks one. */
export function partQuestion(noun: string, names: readonly string[], read: string): ImportNote {
  return {
    message: `The file holds ${names.length} ${noun}s, and only "${read}" was read. Choose one with --sheet: ${listed(names)}.`,
    choices: names.slice(0, MOST_LISTED).map((name) => ({ label: name, options: { sheet: name } })),
  }
}

export function unknownPart(noun: string, names: readonly string[], wanted: string): UserError {
  return new UserError(`The file holds no ${noun} named ${quoted(wanted)}.`, `Choose one of: ${listed(names)}.`)
}
