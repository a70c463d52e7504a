import type { LabInput } from '../../contract/spec.ts'
import { shareError } from '../../numerics/distributions.ts'
import { range } from '../../numerics/vectors.ts'
import { type Experiment, type Panel, type Part, rateAt, rejectionPanel } from './experiment.ts'

const PAPER = 'Webb (2013)'
const NORMAL_CRITICAL = 1.959963984540054
const WIDE = [5, 10, 15, 20, 25, 30]
const NARROW = [5, 6, 7, 8, 9, 10]
const HISTOGRAM_BINS = 50

type Row = (clusters: number, printed?: number) => Part

/** Webb's eq. 8. */
const designOf = (clusters: number): LabInput => ({
  design: 'continuous',
  clusters,
  rows: 30 * clusters,
  rhoX: 0.5,
  rhoE: 0.5,
})

const tTest: Row = (clusters, printed) => rateAt(clusters, designOf(clusters), 'cv1', printed)
const wild =
  (wildWeights: LabInput['wildWeights']): Row =>
  (clusters, printed) =>
    rateAt(clusters, { ...designOf(clusters), wildWeights }, 'wcr', printed)
const enumerated =
  (ties: 'in' | 'out'): Row =>
  (clusters, printed) =>
    rateAt(clusters, { ...designOf(clusters), draws: clusters <= 11 ? 1024 : 399 }, 'enumeration', printed, ties)
const onNormal =
  (method: string): Row =>
  (clusters, printed) => ({
    design: designOf(clusters),
    method,
    read(record) {
      const statistics = record.series(({ methods }) => methods[method].statistic)
      const y = statistics.filter((t) => Math.abs(t) >= NORMAL_CRITICAL).length / statistics.length
      return [{ x: clusters, y, se: shareError(y, statistics.length), printed }]
    },
  })

/** `printed` is in thousandths; a cell that the paper leaves empty is not run. */
function table(
  number: number,
  title: string,
  clusters: number[],
  notes: string[],
  rows: [label: string, row: Row, printed: (number | null)[]][],
): Experiment {
  const series = (): Panel['series'] =>
    rows.map(([label, row, printed]) => ({
      label,
      parts: printed.flatMap((rate, i) => (rate === null ? [] : [row(clusters[i], rate / 1000)])),
    }))
  return {
    id: `webb-table-${number}`,
    paper: PAPER,
    exhibit: `Table ${number}`,
    title,
    defaultReps: 20_000,
    notes,
    panels: () => [rejectionPanel(title, 'Clusters', series())],
  }
}

function histogram(title: string, wildWeights: LabInput['wildWeights'], method: string, draws: number): Panel {
  const part: Part = {
    design: { ...designOf(5), wildWeights, draws },
    method,
    exactP: true,
    read(record) {
      const values = record.series(({ methods }) => methods[method].p)
      const counts = new Float64Array(HISTOGRAM_BINS)
      for (const p of values) counts[Math.max(0, Math.ceil(p * HISTOGRAM_BINS - 1e-9) - 1)]++
      return range(HISTOGRAM_BINS).map((bin) => ({ x: (bin + 0.5) / HISTOGRAM_BINS, y: counts[bin] / values.length }))
    },
  }
  return {
    title,
    xLabel: 'p-value',
    yLabel: 'Share of replications',
    style: 'bars',
    nominal: 1 / HISTOGRAM_BINS,
    series: [{ label: title, parts: [part] }],
  }
}

const T_RATES = [100, 90, 81, 75, 70, 69]
const RADEMACHER_RATES = [37, 54, 50, 50, 47, 48]
const RADEMACHER_NOTE =
  'The paper marks its Rademacher rates for 5 and 10 clusters as inaccurate. Here ties count, so with 5 clusters the test cannot reject.'
const TIES_NOTE =
  "With exact ties the enumeration bounds are 0.080 and 0, 0.079 and 0.042, 0.077 and 0.059 for 5, 6 and 7 clusters; the paper's lie about half a rank higher."
const TEN_NOTE = 'With 10 clusters a correct program gets about 0.080 for normal weights and 0.061 for six points.'

export const WEBB: Experiment[] = [
  table(
    2,
    'The usual tests with 5 to 30 clusters',
    WIDE,
    [RADEMACHER_NOTE],
    [
      ['Classical t on the normal', onNormal('classical'), [468, 486, 493, 494, 489, 499]],
      ['Clustered t on the normal', onNormal('cv1'), [211, 133, 108, 94, 84, 80]],
      ['t(G - 1)', tTest, T_RATES],
      ['WCR, Rademacher', wild('rademacher'), RADEMACHER_RATES],
    ],
  ),
  table(
    3,
    'Bootstrap weights with 5 to 10 clusters',
    NARROW,
    [TIES_NOTE, TEN_NOTE],
    [
      ['t(G - 1)', tTest, [100, 100, 94, 96, 88, 90]],
      ['WCR, normal', wild('normal'), [72, 70, 72, 72, 71, 69]],
      ['WCR, four points', wild('four-point'), [70, 69, 64, 62, 59, 57]],
      ['WCR, six points', wild('webb'), [70, 67, 63, 61, 57, 56]],
      ['Enumeration, lower bound', enumerated('out'), [118, 95, 84, 68, 62, 60]],
      ['Enumeration, upper bound', enumerated('in'), [0, 59, 67, 61, 58, 58]],
    ],
  ),
  table(
    4,
    'Bootstrap weights with 5 to 30 clusters',
    WIDE,
    [RADEMACHER_NOTE, TIES_NOTE, TEN_NOTE],
    [
      ['t(G - 1)', tTest, T_RATES],
      ['WCR, Rademacher', wild('rademacher'), RADEMACHER_RATES],
      ['WCR, normal', wild('normal'), [72, 69, 65, 63, 59, 59]],
      ['WCR, four points', wild('four-point'), [70, 57, 54, 52, 48, 49]],
      ['WCR, six points', wild('webb'), [70, 56, 52, 52, 49, 49]],
      ['Enumeration, lower bound', enumerated('out'), [118, 60]],
      ['Enumeration, upper bound or partial', enumerated('in'), [0, 58, 52, 51]],
    ],
  ),
  {
    id: 'webb-histograms',
    paper: PAPER,
    exhibit: 'Figures 2-4',
    title: 'Histograms of p-values with 5 clusters',
    defaultReps: 50_000,
    notes: [
      'A sound test has a flat histogram. Five clusters allow only 16 distinct p-values with Rademacher weights.',
      "The paper's Figure 2 smears them by drawing the 32 sign patterns 399 times. Wildly enumerates whenever all patterns fit, so the first panel uses 31 draws to show that noise.",
    ],
    panels: () => [
      histogram('Rademacher weights, drawn at random', 'rademacher', 'wcr', 31),
      histogram('Rademacher weights, enumerated', 'rademacher', 'enumeration', 399),
      histogram('Six-point weights', 'webb', 'wcr', 399),
    ],
  },
]
