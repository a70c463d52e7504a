import { cross, type Grouping, sortByGroup, tellRowsApart } from '../numerics/grouping.ts'
import type { Sample } from '../model/sample.ts'

/** Where each data row goes. A block is a set of rows that share every clustering; no rotation crosses its edge. */
export interface Layout {
  /** Sample positions sorted by block, and each block's range among them. */
  readonly order: Int32Array
  readonly blockStarts: Int32Array
  /** The cell row of each entry of `order`. */
  readonly target: Int32Array
  readonly firstRow: Int32Array
  /** Each block's first spread row, or -1 where compressing would not shorten it. */
  readonly spreadStart: Int32Array
  /** For each frame row, a sample position that has its groups. */
  readonly source: Int32Array
  readonly dimensions: Float64Array
}

function crossAll(groupings: (Grouping | undefined)[]): Grouping {
  return groupings.filter((grouping) => grouping !== undefined).reduce(cross)
}

/** As in a panel of people, where nothing can be compressed and the cells need not be worked out. */
function hasOneRowInEachCell({ period, fixedEffects }: Pick<Sample, 'period' | 'fixedEffects'>): boolean {
  const [finest, ...rest] = [...fixedEffects, ...(period ? [period] : [])].sort((a, b) => b.count - a.count)
  return rest.some((other) => tellRowsApart(finest, other))
}

/** The cells of one block, which crossing has numbered consecutively. */
function cellRange({ codes, count }: Grouping, order: Int32Array, from: number, to: number) {
  let low = count
  let high = 0
  for (let i = from; i < to; i++) {
    const cell = codes[order[i]]
    if (cell < low) low = cell
    if (cell > high) high = cell
  }
  return { firstCell: low, cellCount: high - low + 1 }
}

/** Gives each block a row for each cell and a spread row for each column, or its data rows if those are no more. */
export function layOut(sample: Sample, columns: number, mustKeepRows: boolean): Layout {
  const blocks = crossAll([sample.cluster, sample.secondCluster, sample.drawBy])
  const keepRows = mustKeepRows || hasOneRowInEachCell(sample)
  const cells = keepRows ? blocks : crossAll([blocks, sample.period, ...sample.fixedEffects])
  const { order, starts: blockStarts } = sortByGroup(blocks)
  const target = new Int32Array(order.length)
  const source = new Int32Array(order.length)
  const spreadStart = new Int32Array(blocks.count).fill(-1)
  const firstRow = new Int32Array(blocks.count)
  const leftOver: [row: number, dimensions: number][] = []
  let length = 0
  for (let block = 0; block < blocks.count; block++) {
    const from = blockStarts[block]
    const to = blockStarts[block + 1]
    const { firstCell, cellCount } = cellRange(cells, order, from, to)
    const withinDimensions = to - from - cellCount
    const staysWhole = keepRows || withinDimensions <= columns
    firstRow[block] = length
    const cellOf = cells.codes
    for (let i = from; i < to; i++) {
      const row = length + (staysWhole ? i - from : cellOf[order[i]] - firstCell)
      target[i] = row
      source[row] = order[i]
    }
    length += staysWhole ? to - from : cellCount
    if (staysWhole) continue
    spreadStart[block] = length
    source.fill(order[from], length, length + columns)
    length += columns
    // The last spread row also stands for the dimensions on which every column is zero.
    leftOver.push([length - 1, withinDimensions - columns + 1])
  }
  const dimensions = new Float64Array(length).fill(1)
  for (const [row, count] of leftOver) dimensions[row] = count
  return { order, blockStarts, target, firstRow, spreadStart, source: source.slice(0, length), dimensions }
}
