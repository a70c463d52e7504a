// Symmetric matrices of a few rows (row-major), worked on in place: a bootstrap solves one for every draw at every null.

/**
 * Replaces the lower triangle by L, where the matrix is LL', with the reciprocals of L's diagonal. A pivot at or below
 * `floor` counts as lost and gets zeros. Returns the last lost index, or -1.
 */
export function factorInPlace(matrix: Float64Array, size: number, floor = 0): number {
  let lost = -1
  for (let i = 0; i < size; i++) {
    for (let j = 0; j <= i; j++) {
      let rest = matrix[i * size + j]
      for (let s = 0; s < j; s++) rest -= matrix[i * size + s] * matrix[j * size + s]
      if (j < i) matrix[i * size + j] = rest * matrix[j * size + j]
      else if (rest > floor) matrix[i * size + i] = 1 / Math.sqrt(rest)
      else {
        matrix[i * size + i] = 0
        lost = i
      }
    }
  }
  return lost
}

/** Replaces x by L⁻¹x. Its entries start at `at` and lie `stride` apart. */
export function substituteForward(factor: Float64Array, size: number, x: Float64Array, at = 0, stride = 1): void {
  for (let i = 0; i < size; i++) {
    let rest = x[at + i * stride]
    for (let j = 0; j < i; j++) rest -= factor[i * size + j] * x[at + j * stride]
    x[at + i * stride] = rest * factor[i * size + i]
  }
}

/** Replaces x by (LL')⁻¹x. */
export function solveFactored(factor: Float64Array, size: number, x: Float64Array): void {
  substituteForward(factor, size, x)
  for (let i = size - 1; i >= 0; i--) {
    let rest = x[i]
    for (let j = i + 1; j < size; j++) rest -= factor[j * size + i] * x[j]
    x[i] = rest * factor[i * size + i]
  }
}

/** One Jacobi rotation, which clears the entry (p, q). */
function rotate(matrix: Float64Array, size: number, p: number, q: number): void {
  const off = matrix[p * size + q]
  const gap = (matrix[q * size + q] - matrix[p * size + p]) / (2 * off)
  const tangent = (gap < 0 ? -1 : 1) / (Math.abs(gap) + Math.sqrt(gap * gap + 1))
  const cosine = 1 / Math.sqrt(tangent * tangent + 1)
  matrix[p * size + p] -= tangent * off
  matrix[q * size + q] += tangent * off
  matrix[p * size + q] = 0
  matrix[q * size + p] = 0
  for (let r = 0; r < size; r++) {
    if (r === p || r === q) continue
    const onP = matrix[r * size + p]
    const onQ = matrix[r * size + q]
    matrix[r * size + p] = cosine * (onP - tangent * onQ)
    matrix[r * size + q] = cosine * (onQ + tangent * onP)
    matrix[p * size + r] = matrix[r * size + p]
    matrix[q * size + r] = matrix[r * size + q]
  }
}

const MOST_SWEEPS = 30

/** The least value of x'Ax / x'Bx, for a positive definite B. Overwrites both. */
export function smallestRatio(above: Float64Array, below: Float64Array, size: number): number {
  factorInPlace(below, size)
  for (let i = 0; i < size; i++) substituteForward(below, size, above, i * size)
  for (let j = 0; j < size; j++) substituteForward(below, size, above, j, size)
  for (let sweep = 0, isDiagonal = false; !isDiagonal && sweep < MOST_SWEEPS; sweep++) {
    isDiagonal = true
    for (let p = 0; p < size; p++) {
      for (let q = p + 1; q < size; q++) {
        if (!(Math.abs(above[p * size + q]) > 1e-16 * (above[p * size + p] + above[q * size + q]))) continue
        rotate(above, size, p, q)
        isDiagonal = false
      }
    }
  }
  let smallest = Infinity
  for (let i = 0; i < size; i++) smallest = Math.min(smallest, above[i * size + i])
  return smallest
}

/** x'Ax, where A is the lower triangle, by rows, that starts at `at`. */
export function packedQuadratic(packed: Float64Array, at: number, x: Float64Array): number {
  let total = 0
  for (let i = 0, row = at; i < x.length; i++, row += i) {
    let before = 0
    for (let j = 0; j < i; j++) before += packed[row + j] * x[j]
    total += x[i] * (2 * before + packed[row + i] * x[i])
  }
  return total
}

/** Where entry (i, j) lies in a lower triangle that is stored by rows. */
export function packedIndex(i: number, j: number): number {
  return i >= j ? (i * (i + 1)) / 2 + j : (j * (j + 1)) / 2 + i
}

export function packedLower(matrix: Float64Array, size: number): Float64Array {
  return matrix.filter((_, at) => at % size <= Math.floor(at / size))
}
