import type { DateOrder, DecimalMark, ImportOptions } from '../import/options.ts'
import { isWithheld, withoutFlag } from './flags.ts'
import { missingRule } from './missing.ts'
import { dateReadings, numberReadings, type Reading } from './readings.ts'

/** What a file's first rows show about how it was written. It settles the columns that are ambiguous on their own. */
export interface Conventions {
  readonly options: ImportOptions
  readonly decimal?: DecimalMark
  readonly dateOrder?: DateOrder
  /** Commas between the cells show that 1.234 has a decimal point. */
  readonly commaDelimited: boolean
  /** Some column of numbers has NA in it. */
  readonly usesNA: boolean
}

/** The convention on which all columns that admit only one agree. */
function unanimous<Convention>(columns: string[][], read: (levels: string[]) => Reading<Convention>[]) {
  const shown = new Set<Convention>()
  for (const levels of columns) {
    const readings = read(levels)
    if (readings.length === 1 && readings[0].fits > 0.9 * levels.length) shown.add(readings[0].convention)
  }
  return shown.size === 1 ? [...shown][0] : undefined
}

export function findConventions(
  sample: readonly (readonly string[])[],
  options: ImportOptions,
  commaDelimited: boolean,
): Conventions {
  const missing = missingRule(options)
  const columns = sample.map((cells) =>
    [...new Set(cells)].filter((text) => !missing.amongNumbers(text) && !isWithheld(text)).map(withoutFlag),
  )
  const holdsNumbers = (levels: string[]) => numberReadings(levels)[0].fits === levels.length
  return {
    options,
    decimal: options.decimal ?? unanimous(columns, numberReadings),
    dateOrder:
      options.dateOrder ??
      unanimous(
        columns.filter((levels) => !holdsNumbers(levels)),
        dateReadings,
      ),
    commaDelimited,
    usesNA: sample.some((cells, i) => cells.includes('NA') && holdsNumbers(columns[i])),
  }
}
