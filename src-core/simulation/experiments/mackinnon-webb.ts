import type { LabInput } from '../../contract/spec.ts'
import { range } from '../../numerics/vectors.ts'
import { conditionalDensity, densityOfT, quantileOfT } from './densities.ts'
import {
  type Experiment,
  type Panel,
  powerPanel,
  rateAt,
  rejectionPanel,
  SHORT_NAMES,
  through,
  treatedGrid,
} from './experiment.ts'
import { PRINTED_TABLES } from './printed-tables.ts'

const TREATED = 'Treated clusters'
const TABLE_METHODS = ['cv1', 'cv1-gstar', 'wcr']
const FIFTY = { clusters: 50, rows: 2000, rhoE: 0.05, wildWeights: 'rademacher' } as const
const DID = { design: 'did', rhoE: 0.05, wildWeights: 'rademacher' } as const

function exhibit(name: string, title: string, notes: string[], panels: () => Panel[], defaultReps = 5000): Experiment {
  const id = `mw-${name.toLowerCase().replace(' ', '-').replace('.', '')}`
  return { id, paper: 'MacKinnon and Webb (2017)', exhibit: name, title, defaultReps, notes, panels }
}

function table(number: number, clusters: number, sizes: 'equal' | 'states'): Experiment {
  const notes = [
    "The printed rates match an error correlation that is the square of the paper's row label, so that is what is simulated.",
    ...(number === 2
      ? ['At row 0 and a regressor correlation of 1, t(G* - 1) rejects 0.028 of the time here against a printed 0.025.']
      : []),
  ]
  const panel = (row: number): Panel =>
    rejectionPanel(
      `Row ${row / 10}: error correlation ${(row * row) / 100}`,
      'Regressor correlation',
      TABLE_METHODS.map((method, m) => ({
        label: SHORT_NAMES[method],
        parts: range(6).map((column) => {
          const design = {
            ...FIFTY,
            design: 'continuous',
            clusters,
            sizes,
            rhoX: column / 5,
            rhoE: (row * row) / 100,
          } as const
          return rateAt(column / 5, design, method, PRINTED_TABLES[number - 1][row][6 * m + column] / 1e5)
        }),
      })),
    )
  const title = `A continuous regressor, ${clusters} ${sizes === 'equal' ? 'equal' : 'state-sized'} clusters`
  return exhibit(`Table ${number}`, title, notes, () => range(10).map(panel))
}

function byTreated(
  name: string,
  design: 'did' | 'treatment',
  method: string,
  note: string,
  printedForOne?: number,
): Experiment {
  const layouts = [
    { label: 'Equal sizes', sizes: 'equal', treat: 'smallest' },
    { label: 'State sizes, smallest first', sizes: 'states', treat: 'smallest' },
    { label: 'State sizes, largest first', sizes: 'states', treat: 'largest' },
  ] as const
  const title = `${SHORT_NAMES[method]} against the number treated, ${design === 'did' ? 'difference in differences' : 'whole clusters treated'}`
  const series = (): Panel['series'] =>
    layouts.map(({ label, ...layout }) => ({
      label,
      parts: treatedGrid(50).map((count) =>
        rateAt(
          count,
          { ...FIFTY, ...layout, design, treated: [count] },
          method,
          count === 1 && layout.sizes === 'equal' ? printedForOne : undefined,
        ),
      ),
    }))
  return exhibit(name, title, [note], () => [rejectionPanel(title, TREATED, series())])
}

function densities(
  name: string,
  treated: number,
  wildWeights: 'rademacher' | 'normal',
  reach: number,
  note: string,
): Experiment {
  const design: LabInput = { ...FIFTY, design: 'did', rhoE: 0.0025, treated: [treated], wildWeights }
  const samples =
    treated === 1
      ? ([
          [0.975, 'wcr'],
          [0.9, 'wcr'],
        ] as const)
      : ([
          [0.975, 'wcr'],
          [0.975, 'wcu'],
        ] as const)
  const title = `Actual and bootstrap t with ${treated} treated, ${wildWeights === 'normal' ? 'normal' : 'Rademacher'} weights`
  const quantiles: Panel = {
    title: 'Quantiles of the actual t',
    xLabel: 'Quantile',
    yLabel: 't statistic',
    style: 'density',
    series: [{ label: 'Actual t', parts: [quantileOfT(design, 0.9, 9.188), quantileOfT(design, 0.975, 14.226)] }],
  }
  const shapes = (): Panel => ({
    title,
    xLabel: 't statistic',
    yLabel: 'Density',
    style: 'density',
    series: [
      { label: 'Actual t', parts: [densityOfT(design, reach)] },
      ...samples.map(([quantile, method]) => ({
        label: `${SHORT_NAMES[method]}, in the sample at quantile ${quantile}`,
        parts: [conditionalDensity(design, reach, quantile, method)],
      })),
    ],
  })
  const notes = [
    note,
    "Each bootstrap curve belongs to one sample, so its shape resembles the paper's without matching it.",
  ]
  return exhibit(name, title, notes, () => [shapes(), ...(treated === 1 ? [quantiles] : [])], 50_000)
}

function byClusterCount(name: string, method: string, note: string): Experiment {
  const series = (share: boolean): Panel['series'] =>
    [25, 50, 100, 200].map((clusters) => ({
      label: `${clusters} clusters`,
      parts: (share ? treatedGrid(clusters) : through(1, 8)).map((count) =>
        rateAt(
          share ? count / clusters : count,
          { ...DID, clusters, rows: clusters * (clusters === 200 ? 20 : 40), treated: [count] },
          method,
        ),
      ),
    }))
  return exhibit(name, `${SHORT_NAMES[method]} with 25 to 200 equal clusters`, [note], () => [
    rejectionPanel('Against the share treated', 'Share of clusters treated', series(true)),
    rejectionPanel('Against the number treated', TREATED, series(false)),
  ])
}

const bootstrapSeries = (label: string, points: [x: number, design: LabInput][]): Panel['series'] =>
  ['wcr', 'wcu'].map((method) => ({
    label: `${SHORT_NAMES[method]}, ${label}`,
    parts: points.map(([x, design]) => rateAt(x, design, method)),
  }))

const GAMMAS = range(9).map((i) => i / 2)

function dominantCluster(level: number): Panel {
  const designs = [50, 38, 26, 18, 12, 8, 5, 3, 2].map((other): [number, LabInput] => {
    // The twenty treated clusters come first and share 1,000 rows.
    const sizes = [1000 - 19 * other, ...Array<number>(19).fill(other), ...Array<number>(20).fill(50)]
    return [
      sizes[0] / 1000,
      { ...DID, clusters: 40, sizes: `list=${sizes.join()}`, treated: [20], treat: 'first', level },
    ]
  })
  const alpha = Number((1 - level).toFixed(2))
  const series = ['cv1', 'wcr'].map((method) => ({
    label: SHORT_NAMES[method],
    parts: designs.map(([x, design]) => rateAt(x, design, method)),
  }))
  return rejectionPanel(`Tests at the ${alpha} level`, 'Share of treated rows in one cluster', series, alpha)
}

function powerSeries(label: string, points: [x: number, gamma: number, effect: number][]): Panel['series'] {
  return [false, true].map((aggregate) => ({
    label: `${aggregate ? 'Cell means' : 'Rows'}, ${label}`,
    parts: points.map(([x, gamma, effect]) =>
      rateAt(
        x,
        {
          ...DID,
          clusters: 50,
          rows: 15_000,
          sizes: `gamma=${gamma}`,
          periods: 20,
          afterShare: 0.4,
          treated: [25],
          treat: 'random',
          aggregate,
          effect,
        },
        'wcr',
      ),
    ),
  }))
}

const RANDOM_HALF = 'The paper does not say which half of the clusters is treated; here it is a random half.'

export const MACKINNON_WEBB: Experiment[] = [
  table(1, 50, 'equal'),
  table(2, 50, 'states'),
  table(3, 100, 'equal'),
  table(4, 100, 'states'),
  byTreated(
    'Figure 1',
    'did',
    'cv1',
    'The paper finds severe overrejection when few clusters are treated or few are not, and rates near 0.05 for 17 to 34 equal clusters treated.',
    0.7775,
  ),
  byTreated(
    'Figure 2',
    'did',
    'cv1-gstar',
    'The paper finds mild overrejection in the middle and almost no rejections with 1 or 49 treated.',
  ),
  byTreated(
    'Figure 3',
    'did',
    'wcr',
    'The paper finds severe underrejection at both ends, and accurate rates for 7 to 43 equal clusters treated.',
    0,
  ),
  densities(
    'Figure 4',
    1,
    'rademacher',
    24,
    'The paper finds a bootstrap distribution with two modes, near the observed t and its negative.',
  ),
  densities(
    'Figure 5',
    1,
    'normal',
    32,
    'The paper finds that normal weights remove the two modes but leave the distribution far too wide.',
  ),
  byClusterCount(
    'Figure 6',
    'wcr',
    'The paper finds that what matters is the number of treated clusters, not their share.',
  ),
  byClusterCount(
    'Figure 7',
    'wcu',
    'The paper finds severe overrejection where the restricted bootstrap underrejects.',
  ),
  byTreated(
    'Figure A.1',
    'treatment',
    'cv1',
    'The paper finds rates near 0.05 for 17 to 33 equal clusters treated, and never below 0.0616 with state sizes.',
  ),
  byTreated('Figure A.2', 'treatment', 'cv1-gstar', 'G* is taken at the estimated correlation.'),
  byTreated(
    'Figure A.3',
    'treatment',
    'wcr',
    'The paper finds severe underrejection at both ends, and accurate rates for 7 to 43 equal clusters treated.',
  ),
  densities('Figure A.5', 3, 'rademacher', 8, 'The paper finds a restricted bootstrap distribution with three modes.'),
  densities(
    'Figure A.6',
    5,
    'rademacher',
    6,
    'The paper finds both bootstraps much closer to the actual distribution than with three treated.',
  ),
  exhibit(
    'Figure A.7',
    'Bootstraps with 12 to 32 very unequal clusters',
    ['The paper finds WCR acceptable from 6 to G - 5 treated, and between 0.053 and 0.055 for 5 to 8 of 12.'],
    () =>
      [12, 20, 32].map((clusters) =>
        rejectionPanel(
          `${clusters} clusters`,
          'Share of clusters treated',
          bootstrapSeries(
            `${clusters} clusters`,
            through(1, clusters - 1).map((count) => [
              count / clusters,
              { ...DID, clusters, rows: 50 * clusters, sizes: 'gamma=3', treated: [count] },
            ]),
          ),
        ),
      ),
  ),
  exhibit(
    'Figure A.8',
    'Bootstraps as 20 clusters grow more unequal',
    ['The paper finds that WCU worsens as sizes spread, while WCR changes little.'],
    () => [
      rejectionPanel(
        '20 clusters, a fifth of the rows treated',
        'Inequality of sizes (gamma)',
        [6, 10].flatMap((count) =>
          bootstrapSeries(
            `${count} treated`,
            GAMMAS.map((gamma) => [
              gamma,
              { ...DID, clusters: 20, rows: 1000, sizes: `gamma=${gamma}`, afterShare: 0.2, treated: [count] },
            ]),
          ),
        ),
      ),
    ],
  ),
  exhibit(
    'Figure A.9',
    'One of 20 treated clusters holds most treated rows',
    ['The paper finds that the t test overrejects badly as the share grows, and that WCR errs either way.'],
    () => [0.99, 0.95, 0.9].map(dominantCluster),
  ),
  exhibit(
    'Figure A.11',
    'Power of WCR on rows and on cell means',
    ['The paper finds no loss from averaging with equal sizes, and a growing loss as sizes spread.', RANDOM_HALF],
    () =>
      [0, 2, 4].map((gamma) =>
        powerPanel(
          `gamma = ${gamma}`,
          'Effect',
          powerSeries(
            `gamma = ${gamma}`,
            range(7).map((i) => [i / 40, gamma, i / 40]),
          ),
        ),
      ),
    1000,
  ),
  exhibit(
    'Figure A.12',
    'Power of WCR as clusters grow more unequal',
    ['The paper finds the loss from averaging modest up to gamma = 1 and substantial from 2.', RANDOM_HALF],
    () => [
      powerPanel(
        'Effects of 0.05 and 0.1',
        'Inequality of sizes (gamma)',
        [0.05, 0.1].flatMap((effect) =>
          powerSeries(
            `effect ${effect}`,
            GAMMAS.map((gamma) => [gamma, gamma, effect]),
          ),
        ),
      ),
    ],
    1000,
  ),
]
