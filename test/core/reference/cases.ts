import { Random } from '../../../src-core/numerics/random.ts'

// values.json holds R's answers to these cases. After a change here, compute it again: see compute.R.

const CLUSTERS = 8
const PERIODS = 4
const JOBS = 12

/** Rows of clusters g over periods t, with jobs that cross the clusters. The treatment d starts at two dates. */
function generate(name, sizeOf) {
  const random = new Random('reference', name)
  const jobShocks = Array.from({ length: JOBS }, () => random.normal())
  const jobLevels = Array.from({ length: JOBS }, () => random.normal())
  return Array.from({ length: CLUSTERS }).flatMap((_, g) => {
    const shock = random.normal()
    const level = random.normal()
    return Array.from({ length: sizeOf(g) }, (_, i) => {
      const t = i % PERIODS
      const job = random.below(JOBS)
      const x = level + jobLevels[job] + random.normal()
      const d = +(g % 2 === 1 && t >= (g < 4 ? 1 : 2))
      const error = shock * (1 + 0.5 * t) + jobShocks[job] * (1 + x) + random.normal()
      return { y: 0.2 * x + 0.8 * d + 0.2 * t + error, x, d, g, t, job, w: 0.3 + 2 * random.uniform() }
    })
  })
}

/** Blanks a cell in every seventh row: the outcome, a regressor, the weight and the cluster in turn. */
function withGaps(rows) {
  const columns = ['y', 'x', 'w', 'g']
  return rows.map((row, i) => (i % 7 === 0 ? { ...row, [columns[(i / 7) % columns.length]]: NaN } : row))
}

export const DATA = {
  balanced: generate('balanced', () => 24),
  unbalanced: generate('unbalanced', (g) => 9 + g * g),
  missing: withGaps(generate('missing', (g) => 15 + 5 * g)),
}

/** Each regresses y on x and d, tests d, and tests both jointly. */
export const CASES = Object.keys(DATA).flatMap((data) =>
  [[], ['t'], ['g', 't'], ['g', 'job']].flatMap((effects) =>
    [undefined, 'w'].flatMap((weights) =>
      [['g'], ['g', 'job']].map((cluster) => ({
        name: `${data}, effects [${effects}], ${weights ? 'weighted' : 'unweighted'}, by ${cluster}`,
        data,
        effects,
        weights,
        cluster,
      })),
    ),
  ),
)

if (import.meta.main) console.log(JSON.stringify({ data: DATA, cases: CASES }))
