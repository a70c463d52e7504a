import type { ExperimentPoint } from '../../contract/result.ts'
import type { LabInput } from '../../contract/spec.ts'
import { tUpperTail } from '../../numerics/distributions.ts'
import { range, sum } from '../../numerics/vectors.ts'
import type { RunRecord } from '../record.ts'
import {
  type Experiment,
  type Panel,
  type Part,
  powerPanel,
  rateAt,
  rejectionPanel,
  SHORT_NAMES,
  through,
} from './experiment.ts'

const PAPER = 'Ferman and Pinto (2019)'
const CORRELATIONS = [0.0001, 0.01, 0.04]
const METHODS = ['hc1', 'residual', 'ferman-pinto']
const CELL_SIZES = through(50, 200)

/** Table 1 in thousandths: for each method and correlation, the mean rate and the relative size distortion. */
const PRINTED = [
  {
    groups: 100,
    rates: [
      [54, 193, 418],
      [51, 51, 51],
      [50, 52, 52],
    ],
    distortions: [
      [3, 32, 62],
      [36, 18, 7],
      [2, 1, 2],
    ],
  },
  {
    groups: 25,
    rates: [
      [52, 193, 424],
      [52, 54, 55],
      [55, 56, 55],
    ],
    distortions: [
      [2, 32, 55],
      [30, 16, 6],
      [5, 5, 6],
    ],
  },
]

const designOf = (clusters: number, rhoE: number, effect = 0): LabInput => ({
  design: 'two-period',
  clusters,
  sizes: 'uniform=50:200',
  treated: [1],
  rhoE,
  effect,
})
const percent = (rho: number): string => `${100 * rho}%`

function ratesBySize(record: RunRecord, method: string, bins: number): ExperimentPoint[] {
  return (record.bySize(bins) ?? []).flatMap(({ rates: { [method]: rate } }, bin) =>
    'rate' in rate ? [{ x: bin + 1, y: rate.rate, se: rate.se }] : [],
  )
}

/** The mean distance of the deciles' rates from their average. */
function distortion(groups: number, rho: number, method: string, printed: number): Part {
  return {
    design: designOf(groups, rho),
    method,
    read(record) {
      const rates = ratesBySize(record, method, 10).map(({ y }) => y)
      const mean = sum(rates) / rates.length
      return rates.length > 0
        ? [{ x: rho, y: sum(rates.map((rate) => Math.abs(rate - mean))) / rates.length, printed }]
        : []
    },
  }
}

function tablePanels({ groups, rates, distortions }: (typeof PRINTED)[number]): Panel[] {
  const series = (part: (rho: number, method: string, m: number, r: number) => Part): Panel['series'] =>
    METHODS.map((method, m) => ({
      label: SHORT_NAMES[method],
      parts: CORRELATIONS.map((rho, r) => part(rho, method, m, r)),
    }))
  const xLabel = 'Correlation within cells'
  return [
    rejectionPanel(
      `${groups} groups: mean rejection rate`,
      xLabel,
      series((rho, method, m, r) => rateAt(rho, designOf(groups, rho), method, rates[m][r] / 1000)),
    ),
    {
      title: `${groups} groups: relative size distortion`,
      xLabel,
      yLabel: 'Mean distance across deciles',
      style: 'lines',
      series: series((rho, method, m, r) => distortion(groups, rho, method, distortions[m][r] / 1000)),
    },
  ]
}

function decileFigure(number: number, groups: number, note: string): Experiment {
  const panel = (rho: number): Panel =>
    rejectionPanel(
      `Correlation ${percent(rho)}`,
      "Decile of the treated group's size",
      METHODS.slice(1).map((method) => ({
        label: SHORT_NAMES[method],
        parts: [{ design: designOf(groups, rho), method, read: (record) => ratesBySize(record, method, 10) }],
      })),
    )
  const title = `Rejection by the treated group's size, ${groups} groups`
  return {
    id: `fp-figure-${number}`,
    paper: PAPER,
    exhibit: `Figure ${number}`,
    title,
    defaultReps: 20_000,
    notes: [note],
    panels: () => CORRELATIONS.map(panel),
  }
}

/** The power of a t test that knows the estimate's variance, averaged over the treated group's sizes in one half. */
function idealPower(groups: number, rho: number, effect: number, half: number): number {
  const [meanSize, meanSquare] = [1, 2].map((power) => sum(CELL_SIZES.map((size) => size ** power)) / CELL_SIZES.length)
  const ofControls = (rho * meanSquare + (1 - rho) * meanSize) / ((groups - 1) * meanSize ** 2)
  const sizes = CELL_SIZES.filter((size) => +(size > meanSize) === half)
  const powers = sizes.map((size) => {
    const shift = effect / Math.sqrt(2 * (rho + (1 - rho) / size + ofControls))
    return tUpperTail(1.959964 - shift, 1e6) + tUpperTail(1.959964 + shift, 1e6)
  })
  return sum(powers) / sizes.length
}

function powerBySize(groups: number, rho: number): Panel {
  const series = ['Below', 'Above'].flatMap((side, half) => {
    const parts = (point: (record: RunRecord, effect: number) => ExperimentPoint[]): Part[] =>
      range(7).map((step) => ({
        design: designOf(groups, rho, step / 5),
        method: 'ferman-pinto',
        read: (record) => point(record, step / 5),
      }))
    return [
      {
        label: `${side} the median size: Ferman-Pinto`,
        parts: parts((record, x) =>
          ratesBySize(record, 'ferman-pinto', 2)
            .slice(half, half + 1)
            .map((point) => ({ ...point, x })),
        ),
      },
      {
        label: `${side} the median size: true variance`,
        parts: parts((_, x) => [{ x, y: idealPower(groups, rho, x, half) }]),
      },
    ]
  })
  return powerPanel(`${groups} groups, correlation ${percent(rho)}`, 'Effect, in standard deviations', series)
}

export const FERMAN_PINTO: Experiment[] = [
  {
    id: 'fp-table-1',
    paper: PAPER,
    exhibit: 'Table 1',
    title: 'One treated group among 25 or 100',
    defaultReps: 20_000,
    notes: [
      "Simulation noise alone adds to a size distortion: about 0.002 at the paper's 100,000 replications, and 0.004 at 20,000.",
    ],
    panels: () => PRINTED.flatMap(tablePanels),
  },
  decileFigure(
    1,
    100,
    'At the lowest correlation the paper finds the uncorrected bootstrap rejecting about 14% in the first decile and 0.8% in the last, and the corrected one 5% throughout.',
  ),
  decileFigure(2, 25, 'The paper finds a small remaining distortion in the first decile after the correction.'),
  {
    id: 'fp-figure-3',
    paper: PAPER,
    exhibit: 'Figure 3',
    title: 'Power against a test that knows the variance',
    defaultReps: 2000,
    notes: [
      'The paper finds power close to that of the ideal test with 100 groups, and slightly lower with 25. The ideal curves are computed, not simulated.',
    ],
    panels: () => [100, 25].flatMap((groups) => CORRELATIONS.map((rho) => powerBySize(groups, rho))),
  },
]
