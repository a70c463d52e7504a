import { type Categories, numbered } from '../model/categories.ts'
import type { Grouping } from '../numerics/grouping.ts'
import { shared } from '../numerics/shared-work.ts'
import { range } from '../numerics/vectors.ts'
import type { Frame, FramedData } from './frame.ts'
import { regress, type Regression } from './regression.ts'
import { sharedGrouping } from './shared-span.ts'

const MOST_LABELS = 5000

type Labelled = 'cluster' | 'secondCluster' | 'period'

/** A regression as plain arrays that can go to another thread. */
export interface PortableModel {
  readonly data: Omit<FramedData, 'frame'> & {
    readonly frame: Omit<Frame, Labelled> & Partial<Record<Labelled, Grouping>> & { cluster: Grouping }
  }
  /** Reasons may name a cluster. Absent when there are too many to send with every task. */
  readonly clusterLabels?: string[]
  readonly kept: number[]
  readonly feDof: 'nested' | 'full'
}

export function toPortable({ data, kept }: Pick<Regression, 'data' | 'kept'>, feDof: 'nested' | 'full'): PortableModel {
  const { frame } = data
  return {
    clusterLabels: frame.cluster.count <= MOST_LABELS ? range(frame.cluster.count).map(frame.cluster.label) : undefined,
    kept,
    feDof,
    data: {
      intercept: data.intercept,
      fixedEffects: data.fixedEffects.map((effect) => ({ name: effect.name, ...sharedGrouping(effect) })),
      regressors: data.regressors.map(shared),
      outcome: shared(data.outcome),
      frame: {
        ...frame,
        rootWeights: shared(frame.rootWeights),
        counts: shared(frame.counts),
        squaredWeights: shared(frame.squaredWeights),
        dimensions: shared(frame.dimensions),
        cellSize: shared(frame.cellSize),
        cluster: sharedGrouping(frame.cluster),
        secondCluster: frame.secondCluster && sharedGrouping(frame.secondCluster),
        period: frame.period && sharedGrouping(frame.period),
        drawBy: frame.drawBy && sharedGrouping(frame.drawBy),
      },
    },
  }
}

export function refit({ data, clusterLabels, kept, feDof }: PortableModel): Regression {
  const { cluster, secondCluster, period } = data.frame
  const labelled = (grouping?: Grouping): Categories | undefined => grouping && numbered('', grouping)
  const frame = {
    ...data.frame,
    cluster: {
      ...numbered('', cluster),
      label: (code: number) => clusterLabels?.[code] ?? `number ${code + 1} in order`,
    },
    secondCluster: labelled(secondCluster),
    period: labelled(period),
  }
  return regress({ ...data, frame }, feDof, kept)
}
