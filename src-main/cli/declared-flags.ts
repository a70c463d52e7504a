import type { Control, Options } from '../../src-core/contract/option.ts'
import { flagFor } from '../../src-core/report/command.ts'
import type { Flag } from './flags.ts'
import { names, number } from './values.ts'

const ARGUMENTS: Record<Control['kind'], readonly [argument: string, read?: Flag[2]]> = {
  switch: [''],
  number: [' <number>', number],
  choice: [' <choice>'],
  text: [' <text>'],
  column: [' <column>'],
  columns: [' <columns>', names],
}

/** The flags of the options that estimators or tests declare. */
export function flagsOf(groups: readonly { readonly options: Options }[]): Flag[] {
  const options = new Map(groups.flatMap((group) => Object.entries(group.options)))
  return [...options].map(([field, { control, help }]) => {
    const [argument, read] = ARGUMENTS[control.kind]
    return [flagFor(field) + argument, help, read]
  })
}
