import type { ExperimentPoint } from '../../contract/result.ts'
import type { LabInput } from '../../contract/spec.ts'
import { runTest } from '../../inference/method.ts'
import { methodById } from '../../inference/methods.ts'
import { Random } from '../../numerics/random.ts'
import { perObject } from '../../numerics/memo.ts'
import { range } from '../../numerics/vectors.ts'
import type { RunRecord } from '../record.ts'
import { replay } from '../tasks.ts'
import type { Part } from './experiment.ts'

const BINS = 80
const CONDITIONAL_DRAWS = 99_999

function density(values: Float64Array, reach: number): ExperimentPoint[] {
  const width = (2 * reach) / BINS
  const counts = new Float64Array(BINS)
  for (const value of values) if (Math.abs(value) < reach) counts[Math.floor((value + reach) / width)]++
  return range(BINS).map((bin) => ({ x: (bin + 0.5) * width - reach, y: counts[bin] / values.length / width }))
}

const actualT = (record: RunRecord): Float64Array => record.series(({ methods }) => methods.cv1.statistic)

export function densityOfT(design: LabInput, reach: number): Part {
  return { design, method: 'cv1', read: (record) => density(actualT(record), reach) }
}

/** A bootstrap's distribution in the one sample whose t is at the given quantile of all samples. */
export function conditionalDensity(design: LabInput, reach: number, quantile: number, method: string): Part {
  const read = perObject((record: RunRecord): ExperimentPoint[] => {
    const statistics = actualT(record)
    const rep = statistics.indexOf(statistics.toSorted()[Math.floor(quantile * statistics.length)])
    const task = record.tasks.findLast(({ first }) => first <= rep)
    const drawn = task && replay(task, rep - task.first)
    if (!drawn) return []
    let points: ExperimentPoint[] = []
    runTest(methodById(method), {
      estimate: drawn.estimate,
      nullValues: [0],
      settings: { ...task.settings, draws: CONDITIONAL_DRAWS, purpose: 'report' },
      random: () => new Random(task.seed, method),
      onDraws({ statistic }) {
        points = density(statistic, reach)
      },
    })
    return points
  })
  return { design, method: 'cv1', read }
}

export function quantileOfT(design: LabInput, quantile: number, printed: number): Part {
  return {
    design,
    method: 'cv1',
    read(record) {
      const sorted = actualT(record).sort()
      const at = (share: number): number =>
        sorted[Math.max(0, Math.min(sorted.length - 1, Math.floor(share * sorted.length)))]
      const margin = Math.sqrt((quantile * (1 - quantile)) / sorted.length)
      return [{ x: quantile, y: at(quantile), se: (at(quantile + margin) - at(quantile - margin)) / 2, printed }]
    },
  }
}
