import type { KeptDraws } from '../../inference/method.ts'
import type { Disclosed } from '../disclosure/disclosed.ts'
import { BYTE_ORDER_MARK, csvLine } from './csv.ts'

const LINES_PER_CHUNK = 10_000

/** A line for each draw. It comes in chunks, as ten million draws would not fit in one string. */
export function* drawsToCsv({ statistic, estimate }: Disclosed<KeptDraws>, decimalComma = false): Generator<string> {
  yield BYTE_ORDER_MARK + csvLine(['draw', 'statistic', ...(estimate ? ['estimate'] : [])], decimalComma)
  for (let start = 0; start < statistic.length; start += LINES_PER_CHUNK) {
    let chunk = ''
    for (let draw = start; draw < Math.min(start + LINES_PER_CHUNK, statistic.length); draw++) {
      chunk += csvLine([draw + 1, statistic[draw], ...(estimate ? [estimate[draw]] : [])], decimalComma)
    }
    yield chunk
  }
}
