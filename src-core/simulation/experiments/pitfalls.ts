import { type Experiment, rateAt, rejectionPanel, SHORT_NAMES, through } from './experiment.ts'

const METHODS = ['cv1', 'wcr', 'wcu', 'wr', 'wu', 'pairs']

function figure(
  number: number,
  design: 'treatment' | 'staggered',
  title: string,
  note: string,
  cases: [clusters: number, gamma: number][],
): Experiment {
  const panels = (): ReturnType<Experiment['panels']> =>
    cases.map(([clusters, gamma]) =>
      rejectionPanel(
        `${clusters} clusters, gamma = ${gamma}`,
        'Treated clusters',
        METHODS.map((method) => ({
          label: SHORT_NAMES[method],
          parts: through(1, design === 'staggered' ? clusters : clusters - 1).map((count) =>
            rateAt(
              count,
              {
                design,
                clusters,
                rows: 100 * clusters,
                sizes: `gamma=${gamma}`,
                treated: [count],
                treat: 'first',
                rhoE: 0.05,
                wildWeights: 'rademacher',
              },
              method,
            ),
          ),
        })),
      ),
    )
  return {
    id: `pitfalls-figure-${number}`,
    paper: 'MacKinnon and Webb (2018)',
    exhibit: `Figure ${number}`,
    title,
    defaultReps: 1000,
    notes: [note],
    panels,
  }
}

export const PITFALLS: Experiment[] = [
  figure(
    1,
    'treatment',
    'Six tests when whole clusters are treated',
    'The paper finds that the ordinary wild bootstraps work even with one treated cluster if sizes are equal, and that unequal sizes upset every test.',
    [
      [12, 0],
      [12, 2],
      [24, 0],
      [24, 2],
    ],
  ),
  figure(
    2,
    'staggered',
    'Six tests with staggered starts',
    'The paper finds the same failures with few treated clusters, but none with few untreated ones.',
    [
      [12, 0],
      [12, 2],
      [12, -2],
      [24, 0],
    ],
  ),
]
