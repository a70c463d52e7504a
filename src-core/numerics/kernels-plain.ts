/** Doubles that `lookUp` may use for its tables. */
export const LOOK_UP_SCRATCH = 8 * 256 * 8

/**
 * The inner loops, on one block of memory. Positions count doubles, except `codes`, which counts bytes.
 * Widths are even. The WebAssembly versions in assembly/kernels.ts give the same bits.
 */
export function plainKernels(buffer: ArrayBuffer) {
  const heap = new Float64Array(buffer)
  const bytes = new Uint8Array(buffer)

  function dot(a: number, b: number, rows: number): number {
    let [s0, s1, s2, s3] = [0, 0, 0, 0]
    for (let i = 0; i < rows; i += 4) {
      s0 += heap[a + i] * heap[b + i]
      s1 += heap[a + i + 1] * heap[b + i + 1]
      s2 += heap[a + i + 2] * heap[b + i + 2]
      s3 += heap[a + i + 3] * heap[b + i + 3]
    }
    return s0 + s2 + (s1 + s3)
  }

  return {
    /** out (draws by width) += weights (draws by groups) times factors (groups by width). */
    multiply(
      weights: number,
      weightStride: number,
      groups: number,
      factors: number,
      width: number,
      out: number,
      outStride: number,
      draws: number,
    ): void {
      for (let draw = 0; draw < draws; draw++) {
        const target = out + draw * outStride
        for (let group = 0; group < groups; group++) {
          const weight = heap[weights + draw * weightStride + group]
          for (let j = 0; j < width; j++) heap[target + j] += weight * heap[factors + group * width + j]
        }
      }
    },

    /** `multiply` for coded weights: a table per chunk of `digits` groups holds its sum under every code. */
    lookUp(
      codes: number,
      codeStride: number,
      chunks: number,
      support: number,
      base: number,
      digits: number,
      factors: number,
      width: number,
      scratch: number,
      out: number,
      outStride: number,
      draws: number,
    ): void {
      for (let chunk = 0; chunk < chunks; chunk++) {
        for (let j = 0; j < width; j++) {
          heap[scratch] = 0
          for (let digit = 0, filled = 1; digit < digits; digit++, filled *= base) {
            for (let point = base - 1; point >= 0; point--) {
              const step = heap[support + point] * heap[factors + (chunk * digits + digit) * width + j]
              for (let e = 0; e < filled; e++) heap[scratch + point * filled + e] = heap[scratch + e] + step
            }
          }
          for (let draw = 0; draw < draws; draw++) {
            heap[out + draw * outStride + j] += heap[scratch + bytes[codes + draw * codeStride + chunk]]
          }
        }
      }
    },

    /** Folds a column-major block (rows a multiple of 4) into an upper triangle by Householder reflections. */
    reflect(triangle: number, block: number, stride: number, rows: number, columns: number): void {
      for (let j = 0; j < columns; j++) {
        const pivot = block + j * stride
        const tail = dot(pivot, pivot, rows)
        if (tail === 0) continue
        const row = triangle + j * columns
        const length = Math.sqrt(heap[row + j] * heap[row + j] + tail)
        const head = heap[row + j] + length
        heap[row + j] = length
        for (let other = j + 1; other < columns; other++) {
          const target = block + other * stride
          const factor = (head * heap[row + other] + dot(pivot, target, rows)) / (length * head)
          heap[row + other] = factor * head - heap[row + other]
          for (let i = 0; i < rows; i++) heap[target + i] -= factor * heap[pivot + i]
        }
      }
    },
  }
}

export type Kernels = ReturnType<typeof plainKernels>
