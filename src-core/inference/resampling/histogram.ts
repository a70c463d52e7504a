import type { Histogram } from '../../contract/result.ts'
import { sum, zeros } from '../../numerics/vectors.ts'

const BINS = 60

/** Spans the central 99.8% of the draws, so that a few wild ones do not squeeze the rest into one bin. */
export function histogramOf(draws: Float64Array): Histogram {
  const step = Math.ceil(draws.length / 4000)
  const sample = zeros(Math.floor(draws.length / step))
  let kept = 0
  for (let i = 0; i < sample.length; i++) {
    sample[kept] = draws[i * step + (i % step)]
    if (Number.isFinite(sample[kept])) kept++
  }
  const finite = sample.subarray(0, kept).sort()
  const cut = Math.floor(finite.length / 1000)
  const low = finite[cut] ?? 0
  const high = finite[finite.length - 1 - cut] ?? 0
  const width = (high - low) / (BINS - 1) || 1
  const start = low - width / 2
  const counts = new Int32Array(BINS)
  countInBins(draws, start, width, counts)
  return { start, width, counts: [...counts], outside: draws.length - sum(counts) }
}

function countInBins(draws: Float64Array, start: number, width: number, counts: Int32Array): void {
  for (let i = 0; i < draws.length; i++) {
    const bin = (draws[i] - start) / width
    if (bin >= 0 && bin < BINS) counts[bin | 0]++
  }
}
