// The wild cluster bootstrap of any estimator whose cluster scores are linear in the outcome.
import { addRowProducts, columnProducts } from '../../numerics/matrix-product.ts'
import { zeros } from '../../numerics/vectors.ts'
import type { DrawRun } from '../estimate.ts'
import { momentCount } from '../resampling/wald-draw.ts'
import { evaluateForms, even, type FormBlock, type Product, type Reduction } from './linear-forms.ts'

/**
 * With weights v, the estimate is own'v, and cluster h's score is own_h v_h + L_h S'v.
 * L and S have a row of `width` entries for each cluster.
 */
export interface Scores {
  readonly width: number
  /** L. */
  readonly loadings: Float64Array
  /** The small-sample factor of the sum of squared scores. */
  readonly multiplier: number
  readonly series: readonly { readonly own: Float64Array; readonly sums: Float64Array }[]
}

/** Up to here the scores are written out, since their squares then round least and ties matter most. */
const ALWAYS_DENSE = 256
const MOST_FACTORS = 1.2e7

const isDense = (clusters: number, width: number): boolean => clusters <= Math.max(ALWAYS_DENSE, 2 * width)

/** Whether the forms fit in memory. */
export function canDrawScores(clusters: number, width: number): boolean {
  return clusters * Math.min(clusters, 2 * width) <= MOST_FACTORS
}

/** A block that holds the numerators, and then `each` forms for every series. */
function blockFor({ series }: Scores, each: number): FormBlock {
  const groups = series[0].own.length
  const width = even(series.length * (1 + each))
  const factors = zeros(groups * width)
  series.forEach(({ own }, s) => {
    for (let g = 0; g < groups; g++) factors[g * width + s] = own[g]
  })
  return { firstGroup: 0, groups, width, factors }
}

/** The numerators' moments, then those of each pair of series in the order of a lower triangle. */
function productsFor(size: number, ofPair: (s: number, t: number, pair: number) => Omit<Product, 'moment'>[]) {
  const products: Product[] = []
  for (let s = 0; s < size; s++) products.push({ moment: s, multiplier: 1, left: s, length: 1 })
  for (let s = 0, pair = 0; s < size; s++) {
    for (let t = 0; t <= s; t++, pair++) {
      for (const product of ofPair(s, t, pair)) products.push({ ...product, moment: size + pair })
    }
  }
  return products
}

function denseReduction(scores: Scores): Reduction {
  const { width, loadings, multiplier, series } = scores
  const groups = series[0].own.length
  const block = blockFor(scores, groups)
  const firstOf = (s: number): number => series.length + s * groups
  series.forEach(({ own, sums }, s) => {
    const destination = { out: block.factors, at: firstOf(s), stride: block.width }
    addRowProducts(
      { values: sums, rows: groups, columns: width },
      { values: loadings, rows: groups, columns: width },
      1,
      destination,
    )
    for (let g = 0; g < groups; g++) block.factors[g * block.width + firstOf(s) + g] += own[g]
  })
  const ofPair = (s: number, t: number) => [{ multiplier, left: firstOf(s), right: firstOf(t), length: groups }]
  return { blocks: [block], products: productsFor(series.length, ofPair) }
}

/** The sum of squared scores is Σ own² v² + 2 (C'v)·(S'v), where C = diag(own) L + S L'L / 2. */
function lowRankReduction(scores: Scores): Reduction {
  const { width, loadings, multiplier, series } = scores
  const size = series.length
  const block = blockFor(scores, 2 * width)
  const { groups, factors } = block
  const gram = { values: columnProducts(loadings, loadings, width), rows: width, columns: width }
  const sumsAt = (s: number): number => size + 2 * s * width
  series.forEach(({ own, sums }, s) => {
    for (let g = 0; g < groups; g++) {
      const at = g * block.width + sumsAt(s)
      factors.set(sums.subarray(g * width, (g + 1) * width), at)
      for (let i = 0; i < width; i++) factors[at + width + i] = own[g] * loadings[g * width + i]
    }
    const destination = { out: factors, at: sumsAt(s) + width, stride: block.width }
    addRowProducts({ values: sums, rows: groups, columns: width }, gram, 0.5, destination)
  })
  const pairs = even(momentCount(size) - size)
  const squares = { firstGroup: 0, groups, width: pairs, factors: zeros(groups * pairs), squared: true }
  const products = productsFor(size, (s, t, pair) => {
    for (let g = 0; g < groups; g++) squares.factors[g * pairs + pair] = series[s].own[g] * series[t].own[g]
    return [
      { multiplier, left: block.width + pair, length: 1 },
      { multiplier, left: sumsAt(s), right: sumsAt(t) + width, length: width },
      { multiplier, left: sumsAt(t), right: sumsAt(s) + width, length: width },
    ]
  })
  return { blocks: [block, squares], products }
}

export function drawScores(scores: Scores, { plan, mayStopEarly, visit }: DrawRun): void {
  const reduce = isDense(plan.groups, scores.width) ? denseReduction : lowRankReduction
  evaluateForms(reduce(scores), momentCount(scores.series.length), plan, mayStopEarly, visit)
}
