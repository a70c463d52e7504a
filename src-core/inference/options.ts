// The tests' options. They stand apart from the tests so that the window can load them without the statistics.
import { z } from 'zod'
import type { OptionGroup } from '../contract/option.ts'

const columns = z.array(z.string().min(1)).min(1).optional()

export const WILD = {
  title: 'Wild cluster bootstraps',
  options: {
    drawBy: {
      schema: columns,
      label: 'Draw weights by',
      help: 'draw bootstrap weights by this finer grouping',
      control: { kind: 'columns', placeholder: 'The clusters, unless given' },
    },
  },
} satisfies OptionGroup

export const EFFECTIVE_CLUSTERS = {
  title: 'Effective clusters',
  options: {
    rho: {
      schema: z.number().min(0).max(1).optional(),
      label: 'Correlation (rho)',
      help: 'the correlation at which cv1-gstar takes G* (default: estimated)',
      control: { kind: 'number', placeholder: 'Estimated', min: 0, max: 1 },
      keepsFit: true,
    },
    gStarDf: {
      schema: z.enum(['minus-one', 'itself']).default('minus-one'),
      label: 'df of its t test',
      help: 'minus-one (default) for G* - 1 degrees of freedom, or itself',
      control: {
        kind: 'choice',
        choices: [
          ['minus-one', 'G* − 1'],
          ['itself', 'G*'],
        ],
      },
      keepsFit: true,
    },
  },
} satisfies OptionGroup

export const FERMAN_PINTO = {
  title: 'Ferman-Pinto',
  options: {
    varianceCovariates: {
      schema: columns,
      label: 'Variance covariates',
      help: 'model the variance in ferman-pinto by these instead of cell sizes',
      control: { kind: 'columns', placeholder: 'In place of cell sizes', numeric: true },
    },
  },
} satisfies OptionGroup

export const CLUSTER_LEVEL = {
  title: 'Level of clustering',
  options: {
    finerCluster: {
      schema: z.string().min(1).optional(),
      label: 'Test against finer clusters',
      help: 'test whether clustering by this column, within the clusters, would do',
      control: { kind: 'column', placeholder: 'Smaller groups within the clusters' },
      keepsFit: true,
    },
  },
} satisfies OptionGroup

export const TEST_OPTIONS = [CLUSTER_LEVEL, WILD, EFFECTIVE_CLUSTERS, FERMAN_PINTO] as const
