// Linear forms in coded weights, summed from tables that hold each chunk of groups' part under every code.
import type { Workspace } from '../../numerics/kernels.ts'
import type { FormBlock } from './linear-forms.ts'
import type { WeightPlan } from './weights.ts'

/** Tables that fit in this much of a processor's cache are made once. Others are made for each batch, in pieces. */
const MOST_KEPT = 2 ** 16
const PIECE = { doubles: 2 ** 15, tableDoubles: 2 ** 11, mostBits: 6 }
/** Making an entry, in the time of looking one up. */
const ENTRY_COST = 1.5

type Alphabet = Required<Pick<WeightPlan, 'support' | 'digits' | 'stride'>>

/** How the weights are cut into chunks. */
export interface Chunking {
  readonly digits: number
  readonly bits: number
  readonly entries: number
  readonly isKept: boolean
  /** What the tables take of the heap. */
  readonly doubles: number
}

/** A block's factors start at a whole byte of codes, after this many rows of zeros. */
export const leadOf = ({ firstGroup }: FormBlock, digits: number): number => firstGroup % digits

const chunksIn = (groups: number, digits: number): number => Math.ceil(groups / digits)

/** Each run of tables is followed by a word for each of them. */
const doublesFor = (chunks: number, entries: number, width: number): number => chunks * (entries * width + 1)

/** The fastest way for about this many draws, in batches of the given size. It depends on nothing else. */
export function chooseChunking(
  blocks: readonly FormBlock[],
  alphabet: Alphabet,
  draws: number,
  batch: number,
): Chunking {
  const base = alphabet.support.length
  let best = { digits: 0, bits: 0, entries: 0, isKept: false, doubles: 0 }
  let leastCost = Infinity
  // Where the base is no power of two, a byte cannot be cut.
  for (let bits = base ** alphabet.digits === 256 ? 4 : 8; bits <= 8; bits += 2) {
    const digits = (alphabet.digits * bits) / 8
    const entries = bits === 8 ? base ** digits : 1 << bits
    let doubles = 0
    let lookUps = 0
    for (const block of blocks) {
      const chunks = chunksIn(leadOf(block, alphabet.digits) + block.groups, digits)
      doubles += doublesFor(chunks, entries, block.width)
      lookUps += chunks * block.width
    }
    const isKept = doubles <= MOST_KEPT
    // In pieces, the forms of a whole batch are read and written again and again.
    const cost = lookUps * (isKept ? draws + ENTRY_COST * entries : 1.5 * draws * (1 + (ENTRY_COST * entries) / batch))
    if (cost >= leastCost || (!isKept && bits > PIECE.mostBits && leastCost < Infinity)) continue
    leastCost = cost
    best = { digits, bits, entries, isKept, doubles: isKept ? doubles : PIECE.doubles }
  }
  return best
}

/** Where things lie in the heap. The blocks' factors follow each other, each with its lead. */
export interface TablePlaces {
  readonly supportAt: number
  readonly squaredSupportAt: number
  readonly tablesAt: number
  readonly factorsAt: number
  readonly formsAt: number
  readonly formsPerDraw: number
}

/** Adds to the forms those of `count` draws, from the one at place `first` in the batch. */
export type FormSummer = (first: number, count: number) => void

export function summerByTables(
  { kernels }: Workspace,
  places: TablePlaces,
  blocks: readonly FormBlock[],
  { support, digits: digitsPerByte, stride }: Alphabet,
  { digits, bits, entries, isKept }: Chunking,
): FormSummer {
  let isBuilt = false
  return (first, count) => {
    let { tablesAt, factorsAt, formsAt } = places
    for (const block of blocks) {
      const supportAt = block.squared ? places.squaredSupportAt : places.supportAt
      const groups = leadOf(block, digitsPerByte) + block.groups
      const codesAt = first * stride + Math.floor(block.firstGroup / digitsPerByte)
      const tile = isKept
        ? block.width
        : Math.min(block.width, 8 * Math.floor(PIECE.tableDoubles / Math.max(64, entries) / 8))
      const run = isKept ? groups : digits * Math.floor(PIECE.doubles / doublesFor(1, entries, tile))
      for (let column = 0; column < block.width; column += tile) {
        const width = Math.min(tile, block.width - column)
        for (let group = 0; group < groups; group += run) {
          const length = Math.min(run, groups - group)
          const source = factorsAt + group * block.width + column
          const chunks = chunksIn(length, digits)
          const bit = (group / digits) * bits
          const out = formsAt + column
          if (!isBuilt)
            kernels.buildTables(supportAt, support.length, digits, length, source, block.width, width, tablesAt)
          kernels.sumTables(
            codesAt,
            stride,
            bit,
            bits,
            chunks,
            tablesAt,
            entries,
            width,
            out,
            places.formsPerDraw,
            count,
          )
          if (isKept) tablesAt += doublesFor(chunks, entries, width)
        }
      }
      factorsAt += groups * block.width
      formsAt += block.width
    }
    isBuilt = isKept
  }
}
