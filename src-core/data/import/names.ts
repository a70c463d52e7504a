import { tidyText } from '../cells/tidy-text.ts'
import type { ImportNote } from './types.ts'

/** Gives every column a name of its own: blank ones by their position, repeated ones with a number. */
export function uniqueNames(written: readonly string[]): { names: string[]; notes: ImportNote[] } {
  const tidied = written.map((name) => tidyText(name.replace(/\s+/g, ' ')))
  const taken = new Set(tidied)
  const lastSuffix = new Map<string, number>()
  const notes: ImportNote[] = []
  const names = tidied.map((given, position) => {
    const base = given || `column${position + 1}`
    let suffix = lastSuffix.get(base) ?? (given || !taken.has(base) ? 0 : 1)
    let name = base
    if (suffix === 0) suffix = 1
    else {
      while (taken.has(name)) {
        suffix++
        name = `${base}_${suffix}`
      }
    }
    lastSuffix.set(base, suffix)
    taken.add(name)
    if (given && name !== given) {
      notes.push({
        column: given,
        message: `The name "${given}" is used more than once. Column ${position + 1} is now "${name}".`,
      })
    }
    return name
  })
  return { names, notes }
}
