import type { VariancePart } from '../../linear/design.ts'
import { groupDots } from '../../numerics/group-sums.ts'
import { type Grouping, parentsIn } from '../../numerics/grouping.ts'
import { addRowProducts, columnProducts } from '../../numerics/matrix-product.ts'
import { zeros } from '../../numerics/vectors.ts'
import { even, type FormBlock, type Product, type Reduction } from './linear-forms.ts'
import {
  blockWithNumerators,
  coordinatesOf,
  FEWEST_TO_REMEMBER,
  needsMain,
  numeratorProducts,
  scoreCoordinates,
  type WildProblem,
} from './problem.ts'
import type { StraddlingPart } from './straddling.ts'

/*
 * Cluster terms are Kv = Dv - A y, where y = B'v holds the refitted coefficients and D is sparse.
 * Where each term has a single weight, D is diagonal and
 *   (K_s v)'(K_t v) = sum d_s d_t v^2 - y_s'x_st - y_t'x_ts,  with x_st = A_s'(D_t v - A_t y_t / 2),
 * so a draw needs only the few forms y and x, however many clusters there are. Terms that straddle several
 * weights keep a form for Dv.
 */

/** For each term of a part, its one weight group; undefined when some term has several. */
export function weightGroupOfTerms(part: Grouping, groups: Grouping): ((term: number) => number) | undefined {
  if (part === groups) return (term) => term
  const parents = parentsIn(part, groups)
  return parents && ((term) => parents[term])
}

/** The first and last weight group that each term touches. */
export function reachOfTerms(part: Grouping, groups: Grouping): { first: Int32Array; last: Int32Array } {
  const first = new Int32Array(part.count).fill(groups.count)
  const last = new Int32Array(part.count)
  part.codes.forEach((term, i) => {
    first[term] = Math.min(first[term], groups.codes[i])
    last[term] = Math.max(last[term], groups.codes[i])
  })
  return { first, last }
}

function sparseBlocks({ series, groups }: WildProblem, part: Grouping): FormBlock[] {
  const { first, last } = reachOfTerms(part, groups)
  const width = even(series.length)
  const blocks = Array.from(first, (firstGroup, term) => {
    const count = last[term] - firstGroup + 1
    return { firstGroup, groups: count, width, factors: zeros(count * width) }
  })
  series.forEach(({ score, residuals }, s) => {
    part.codes.forEach((term, i) => {
      blocks[term].factors[(groups.codes[i] - first[term]) * width + s] += score[i] * residuals[i]
    })
  })
  return blocks
}

/** The forms over all weight groups: the numerators, then y_s for each series, then x_st for each pair of them. */
interface LowRankForms {
  /** The length of each y and x. */
  readonly rank: number
  readonly block: FormBlock
  /** The sums of d_s d_t v^2, for s >= t. */
  readonly squares: FormBlock
  /** B, for each series. */
  readonly ofResiduals: Float64Array[]
}

const columnOfY = (size: number, rank: number, s: number): number => size + s * rank
const columnOfX = (size: number, rank: number, s: number, t: number): number => size + (size + s * size + t) * rank

/** Fills in the numerators and y. With `anyDiagonal` it leaves room for x and the squares. */
function startForms(problem: WildProblem, withMain: boolean, anyDiagonal: boolean): LowRankForms {
  const { span, series, groups } = problem
  const size = series.length
  const rank = span.width(withMain)
  const block = blockWithNumerators(problem, size + rank * (anyDiagonal ? size + size * size : size))
  const width = even((size * (size + 1)) / 2)
  const factors = zeros(anyDiagonal ? groups.count * width : 0)
  const residuals = series.map((each) => each.residuals)
  const ofResiduals = coordinatesOf(span, residuals, groups, withMain)
  ofResiduals.forEach((coordinates, s) => {
    const column = columnOfY(size, rank, s)
    for (let h = 0; h < groups.count; h++) {
      for (let i = 0; i < rank; i++) block.factors[h * block.width + column + i] = coordinates[h * rank + i]
    }
  })
  return { rank, block, ofResiduals, squares: { firstGroup: 0, groups: groups.count, width, squared: true, factors } }
}

/** Kept while the coordinates are, since a design check has the same scores in every replication. */
const grams = new WeakMap<Float64Array, Float64Array>()

/** A_s'A_t. */
function gramOf(left: Float64Array, right: Float64Array, rank: number): Float64Array {
  const known = left === right && rank >= FEWEST_TO_REMEMBER ? grams.get(left) : undefined
  if (known) return known
  const gram = columnProducts(left, right, rank)
  if (left === right && rank >= FEWEST_TO_REMEMBER) grams.set(left, gram)
  return gram
}

/** Adds a part whose terms each have one weight to the forms x and to the squares. */
function addDiagonalPart(
  { series, groups }: WildProblem,
  { rank, block: { factors, width }, squares, ofResiduals }: LowRankForms,
  { grouping, multiplier }: VariancePart,
  groupOf: (term: number) => number,
  ofScores: Float64Array[],
): void {
  const size = series.length
  const diagonals = series.map(({ score, residuals }) => groupDots(grouping, score, residuals))
  for (let s = 0; s < size; s++) {
    for (let t = 0; t < size; t++) {
      const left = ofScores[s]
      const right = ofScores[t]
      const column = columnOfX(size, rank, s, t)
      const pair = (s * (s + 1)) / 2 + t
      for (let term = 0; term < grouping.count; term++) {
        const group = groupOf(term)
        const diagonal = multiplier * diagonals[t][term]
        if (t <= s) squares.factors[group * squares.width + pair] += diagonals[s][term] * diagonal
        const at = group * width + column
        for (let i = 0; i < rank; i++) factors[at + i] += left[term * rank + i] * diagonal
      }
      addRowProducts(
        { values: ofResiduals[t], rows: groups.count, columns: rank },
        { values: gramOf(left, right, rank), rows: rank, columns: rank },
        -multiplier / 2,
        { out: factors, at: column, stride: width },
      )
    }
  }
}

/** The formula at the head of this file. Without a column for the squares, every v^2 is one and their sum a constant. */
function diagonalProducts(size: number, { rank, squares }: LowRankForms, squaresColumn?: number): Product[] {
  const constants = zeros(squares.width)
  if (squaresColumn === undefined)
    for (let i = 0; i < squares.factors.length; i++) constants[i % squares.width] += squares.factors[i]
  const yTimesX = (moment: number, multiplier: number, s: number, t: number): Product => ({
    moment,
    multiplier,
    left: columnOfY(size, rank, s),
    right: columnOfX(size, rank, s, t),
    length: rank,
  })
  const products: Product[] = []
  for (let s = 0, pair = 0; s < size; s++) {
    for (let t = 0; t <= s; t++, pair++) {
      const moment = size + pair
      products.push(
        squaresColumn === undefined
          ? { moment, multiplier: constants[pair], length: 1 }
          : { moment, multiplier: 1, left: squaresColumn + pair, length: 1 },
        yTimesX(moment, s === t ? -2 : -1, s, t),
      )
      if (s !== t) products.push(yTimesX(moment, -1, t, s))
    }
  }
  return products
}

/** `unitSquares` says that every weight is 1 or -1. */
export function lowRankReduction(problem: WildProblem, unitSquares: boolean): Reduction {
  const { series, groups, parts } = problem
  const size = series.length
  const withMain = needsMain(problem)
  const groupOfTerms = parts.map(({ grouping }) => weightGroupOfTerms(grouping, groups))
  const anyDiagonal = groupOfTerms.some((groupOf) => groupOf !== undefined)
  const forms = startForms(problem, withMain, anyDiagonal)

  const straddling: StraddlingPart[] = []
  let blocks = [forms.block]
  let column = forms.block.width
  parts.forEach((part, index) => {
    const ofScores = scoreCoordinates(problem, part.grouping, withMain)
    const groupOf = groupOfTerms[index]
    if (groupOf) return addDiagonalPart(problem, forms, part, groupOf, ofScores)
    straddling.push({ multiplier: part.multiplier, terms: part.grouping.count, column, ofScores })
    blocks = blocks.concat(sparseBlocks(problem, part.grouping))
    column += part.grouping.count * even(size)
  })

  const products = numeratorProducts(problem)
  if (anyDiagonal) {
    if (!unitSquares) blocks.push(forms.squares)
    products.push(...diagonalProducts(size, forms, unitSquares ? undefined : column))
  }
  if (straddling.length === 0) return { blocks, products }
  return { blocks, products, straddling: { size, rank: forms.rank, parts: straddling } }
}
