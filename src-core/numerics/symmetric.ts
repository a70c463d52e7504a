import { EigenvalueDecomposition, Matrix } from 'ml-matrix'

/** Applies `f` to the eigenvalues of a small symmetric matrix (row-major). */
export function mapEigenvalues(matrix: Float64Array, size: number, f: (value: number) => number): Float64Array {
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(Matrix.from1DArray(size, size, matrix), {
    assumeSymmetric: true,
  })
  const result = new Float64Array(size * size)
  realEigenvalues.map(f).forEach((value, k) => {
    for (let i = 0; i < size; i++) {
      const left = value * eigenvectorMatrix.get(i, k)
      for (let j = 0; j < size; j++) result[i * size + j] += left * eigenvectorMatrix.get(j, k)
    }
  })
  return result
}
