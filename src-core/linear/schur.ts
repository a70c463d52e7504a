// S = Z'Z - Z'D (D'D)⁻¹ D'Z, with D the main set's dummies, whose D'D is diagonal, and Z those of the other sets.
import { Cholesky } from '../numerics/cholesky.ts'
import { zeros } from '../numerics/vectors.ts'
import type { EffectLayout } from './effect-layout.ts'

/** Multiplications in writing S out in full. */
export function formingCost({ overlaps: { starts } }: EffectLayout): number {
  let work = 0
  for (let level = 0; level + 1 < starts.length; level++) work += (starts[level + 1] - starts[level]) ** 2
  return work
}

/** The pivoted factor of the dense S, which also gives its exact rank. */
export function factorSchur({ rootWeights, mainWeights, others, otherLevels: size, overlaps }: EffectLayout): Cholesky {
  const { starts, columns, values: shares } = overlaps
  const schur = zeros(size * size)
  for (const left of others) {
    for (const right of others) {
      for (let i = 0; i < left.length; i++) schur[left[i] * size + right[i]] += rootWeights[i] * rootWeights[i]
    }
  }
  const weights = zeros(size).map((_, level) => schur[level * size + level])
  for (let level = 0; level + 1 < starts.length; level++) {
    for (let e = starts[level]; e < starts[level + 1]; e++) {
      const row = columns[e] * size
      const weight = shares[e] * mainWeights[level]
      for (let f = starts[level]; f < starts[level + 1]; f++) schur[row + columns[f]] -= weight * shares[f]
    }
  }
  return new Cholesky(schur, size, weights)
}
