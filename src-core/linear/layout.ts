import { cross, eachAlone, type Grouping, sortByGroup, tellRowsApart } from '../numerics/grouping.ts'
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

function lowestCode(codes: Int32Array, order: Int32Array, from: number, to: number): number {
  let low = codes[order[from]]
  for (let i = from + 1; i < to; i++) low = Math.min(low, codes[order[i]])
  return low
}

/** Where each block's cells start, and then their number. Crossing has numbered them block by block. */
function firstCellsOf({ codes, count }: Grouping, order: Int32Array, blockStarts: Int32Array): Int32Array {
  const firstCells = new Int32Array(blockStarts.length).fill(count)
  for (let block = 0; block + 1 < blockStarts.length; block++)
    firstCells[block] = lowestCode(codes, order, blockStarts[block], blockStarts[block + 1])
  return firstCells
}

/** Gives the rows of a block, from place `from` up to `to` of the order, their cells' rows. */
function placeInCells(
  { order, target, source }: Layout,
  cells: Int32Array,
  from: number,
  to: number,
  shift: number,
): void {
  for (let i = from; i < to; i++) {
    const row = cells[order[i]] + shift
    target[i] = row
    source[row] = order[i]
  }
}

function placeWhole({ order, target, source }: Layout, from: number, to: number, shift: number): void {
  for (let i = from; i < to; i++) {
    target[i] = i + shift
    source[i + shift] = order[i]
  }
}

/** Gives each block a row for each cell and a spread row for each column, or its data rows if those are no more. */
export function layOut(sample: Sample, columns: number, mustKeepRows: boolean): Layout {
  const blocks = crossAll([sample.cluster, sample.secondCluster, sample.drawBy])
  const { order, starts: blockStarts } = sortByGroup(blocks)
  const spreadStart = new Int32Array(blocks.count).fill(-1)
  if (mustKeepRows || hasOneRowInEachCell(sample)) {
    const target = eachAlone(order.length).codes
    const dimensions = new Float64Array(order.length).fill(1)
    return { order, blockStarts, target, firstRow: blockStarts, spreadStart, source: order, dimensions }
  }
  const cells = crossAll([blocks, sample.period, ...sample.fixedEffects])
  const firstCells = firstCellsOf(cells, order, blockStarts)
  const firstRow = new Int32Array(blocks.count + 1)
  const cellsIn = (block: number): number => firstCells[block + 1] - firstCells[block]
  const rowsIn = (block: number): number => blockStarts[block + 1] - blockStarts[block]
  for (let block = 0; block < blocks.count; block++) {
    if (rowsIn(block) > cellsIn(block) + columns) spreadStart[block] = firstRow[block] + cellsIn(block)
    firstRow[block + 1] = firstRow[block] + Math.min(rowsIn(block), cellsIn(block) + columns)
  }
  const source = new Int32Array(firstRow[blocks.count])
  const dimensions = new Float64Array(source.length).fill(1)
  const layout = { order, blockStarts, target: new Int32Array(order.length), firstRow, spreadStart, source, dimensions }
  spreadStart.forEach((spread, block) => {
    const from = blockStarts[block]
    const to = blockStarts[block + 1]
    if (spread < 0) return placeWhole(layout, from, to, firstRow[block] - from)
    placeInCells(layout, cells.codes, from, to, firstRow[block] - firstCells[block])
    source.fill(order[from], spread, spread + columns)
    // The last spread row also stands for the dimensions on which every column is zero.
    dimensions[spread + columns - 1] = rowsIn(block) - cellsIn(block) - columns + 1
  })
  return layout
}
