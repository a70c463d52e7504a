// Cluster terms Dv - Ay whose rows have several weights, so that each keeps a form for Dv (see low-rank.ts).
import { dotAt } from '../../numerics/vectors.ts'

/** One part of the variance. Its forms Dv start at `column`, with those of a term's series side by side. */
export interface StraddlingPart {
  readonly multiplier: number
  readonly terms: number
  readonly column: number
  /** A, for each series. */
  readonly ofScores: Float64Array[]
}

export interface Straddling {
  /** The number of series. Each has a y of `rank` forms, after the numerators. */
  readonly size: number
  readonly rank: number
  readonly parts: StraddlingPart[]
}

/** Works out each term of one draw in place of its Dv, and adds their products to the draw's covariance. */
export function addStraddlingTerms(
  { size, rank, parts }: Straddling,
  heap: Float64Array,
  forms: number,
  moments: number,
): void {
  const stride = size + (size & 1)
  for (const { multiplier, terms, column, ofScores } of parts) {
    for (let g = 0, at = forms + column; g < terms; g++, at += stride) {
      for (let s = 0, place = moments + size; s < size; s++) {
        heap[at + s] -= dotAt(ofScores[s], g * rank, heap, forms + size + s * rank, rank)
        for (let t = 0; t <= s; t++, place++) heap[place] += multiplier * heap[at + s] * heap[at + t]
      }
    }
  }
}
