import type { VariancePart } from '../../model/design.ts'
import { type Grouping, groupDots, parentsIn } from '../../numerics/grouping.ts'
import { dotAt, zeros } from '../../numerics/vectors.ts'
import { even, type FormBlock, type Reduction } from './linear-forms.ts'
import { blockWithNumerators, coordinatesOf, needsMain, numeratorProducts, type WildProblem } from './problem.ts'

/*
 * Cluster terms are Kv = Dv - A y, where y = B'v holds the refitted coefficients and D is sparse.
 * Where each term has a single weight, D is diagonal and
 *   (K_s v)'(K_t v) = sum d_s d_t v^2 - y_s'x_st - y_t'x_ts,  with x_st = A_s'(D_t v - A_t y_t / 2),
 * so a draw needs only the few forms y and x, however many clusters there are. Other terms keep a form for Dv.
 */

/** For each term of a part, its one weight group; undefined when some term has several. */
export function weightGroupOfTerms(part: Grouping, groups: Grouping): ((term: number) => number) | undefined {
  if (part === groups) return (term) => term
  const parents = parentsIn(part, groups)
  return parents && ((term) => parents[term])
}

/** The first and last weight group that each term touches. */
export function reachOfTerms(part: Grouping, groups: Grouping): { first: Int32Array; last: Int32Array } {
  const [first, last] = [new Int32Array(part.count).fill(groups.count), new Int32Array(part.count)]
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
    part.codes.forEach(
      (term, i) => (blocks[term].factors[(groups.codes[i] - first[term]) * width + s] += score[i] * residuals[i]),
    )
  })
  return blocks
}

interface Layout {
  readonly rank: number
  readonly block: FormBlock
  readonly squares: FormBlock
  readonly ofResiduals: Float64Array[]
}

/** Adds a part whose terms each have one weight to the forms x and to the squares. */
function collapse(
  { series, groups }: WildProblem,
  { rank, block: { factors, width }, squares, ofResiduals }: Layout,
  { grouping, multiplier }: VariancePart,
  groupOf: (term: number) => number,
  ofScores: Float64Array[],
): void {
  const size = series.length
  const diagonals = series.map(({ score, residuals }) => groupDots(grouping, score, residuals))
  for (let s = 0; s < size; s++) {
    for (let t = 0; t < size; t++) {
      const [left, right, refit] = [ofScores[s], ofScores[t], ofResiduals[t]]
      const column = size + (size + s * size + t) * rank
      const pair = (s * (s + 1)) / 2 + t
      const gram = zeros(rank * rank)
      for (let term = 0; term < grouping.count; term++) {
        const group = groupOf(term)
        if (t <= s)
          squares.factors[group * squares.width + pair] += multiplier * diagonals[s][term] * diagonals[t][term]
        for (let i = 0; i < rank; i++) {
          const entry = multiplier * left[term * rank + i]
          factors[group * width + column + i] += entry * diagonals[t][term]
          for (let j = 0; j < rank; j++) gram[i * rank + j] += entry * right[term * rank + j]
        }
      }
      for (let h = 0; h < groups.count; h++) {
        for (let i = 0; i < rank; i++)
          factors[h * width + column + i] -= dotAt(gram, i * rank, refit, h * rank, rank) / 2
      }
    }
  }
}

/** `unitSquares` says that every weight is 1 or -1. */
export function lowRankReduction(problem: WildProblem, unitSquares: boolean): Reduction {
  const { span, series, groups, parts } = problem
  const size = series.length
  const pairs = (size * (size + 1)) / 2
  const withMain = needsMain(problem)
  const rank = span.width(withMain)
  const groupOfTerms = parts.map(({ grouping }) => weightGroupOfTerms(grouping, groups))
  const collapsed = groupOfTerms.some((groupOf) => groupOf !== undefined)
  const block = blockWithNumerators(problem, size + rank * (collapsed ? size + size * size : size))
  const squares = {
    firstGroup: 0,
    groups: groups.count,
    width: even(pairs),
    squared: true,
    factors: zeros(collapsed ? groups.count * even(pairs) : 0),
  }
  const ofResiduals = coordinatesOf(
    span,
    series.map(({ residuals }) => residuals),
    groups,
    withMain,
  )
  ofResiduals.forEach((coordinates, s) => {
    for (let h = 0; h < groups.count; h++) {
      for (let i = 0; i < rank; i++) block.factors[h * block.width + size + s * rank + i] = coordinates[h * rank + i]
    }
  })

  let blocks = [block]
  let columns = block.width
  const spread: { multiplier: number; count: number; column: number; ofScores: Float64Array[] }[] = []
  parts.forEach((part, index) => {
    const ofScores = coordinatesOf(
      span,
      series.map(({ score }) => score),
      part.grouping,
      withMain,
    )
    const groupOf = groupOfTerms[index]
    if (groupOf) return collapse(problem, { rank, block, squares, ofResiduals }, part, groupOf, ofScores)
    spread.push({ multiplier: part.multiplier, count: part.grouping.count, column: columns, ofScores })
    blocks = blocks.concat(sparseBlocks(problem, part.grouping))
    columns += part.grouping.count * even(size)
  })
  const constants = zeros(squares.width)
  const varyingSquares = collapsed && !unitSquares
  if (varyingSquares) blocks.push(squares)
  else for (let i = 0; i < squares.factors.length; i++) constants[i % squares.width] += squares.factors[i]

  const products = numeratorProducts(problem)
  const refitOf = (s: number): number => size + s * rank
  const crossOf = (s: number, t: number): number => size + (size + s * size + t) * rank
  for (let s = 0, pair = 0; collapsed && s < size; s++) {
    for (let t = 0; t <= s; t++, pair++) {
      const moment = size + pair
      products.push(
        varyingSquares
          ? { moment, multiplier: 1, left: columns + pair, length: 1 }
          : { moment, multiplier: constants[pair], length: 1 },
        { moment, multiplier: s === t ? -2 : -1, left: refitOf(s), right: crossOf(s, t), length: rank },
      )
      if (s !== t) products.push({ moment, multiplier: -1, left: refitOf(t), right: crossOf(t, s), length: rank })
    }
  }
  if (spread.length === 0) return { blocks, products }

  const term = zeros(size)
  function addSpreadTerms(heap: Float64Array, forms: number, moments: number): void {
    for (const { multiplier, count, column, ofScores } of spread) {
      for (let g = 0; g < count; g++) {
        for (let s = 0, place = moments + size; s < size; s++) {
          term[s] =
            heap[forms + column + g * even(size) + s] - dotAt(ofScores[s], g * rank, heap, forms + refitOf(s), rank)
          for (let t = 0; t <= s; t++) heap[place++] += multiplier * term[s] * term[t]
        }
      }
    }
  }
  return { blocks, products, finish: addSpreadTerms }
}
