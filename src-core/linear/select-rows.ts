import { narrowed, picked } from '../model/without-rows.ts'
import { groupSums } from '../numerics/group-sums.ts'
import { pickRows, sortByGroup } from '../numerics/grouping.ts'
import { sum } from '../numerics/vectors.ts'
import type { FramedData } from './frame.ts'

/** Some rows of a frame with one-way clusters, in their order. Periods keep their codes. */
export function selectRows({ frame, ...data }: FramedData, rows: Int32Array): FramedData {
  const cluster = narrowed(frame.cluster, rows)
  const counts = picked(frame.counts, rows)
  return {
    intercept: data.intercept,
    fixedEffects: data.fixedEffects.map((effect) => narrowed(effect, rows)),
    regressors: data.regressors.map((regressor) => picked(regressor, rows)),
    outcome: picked(data.outcome, rows),
    frame: {
      length: rows.length,
      observations: sum(counts),
      rootWeights: picked(frame.rootWeights, rows),
      cluster,
      starts: sortByGroup(cluster).starts,
      sizes: groupSums(cluster, counts),
      period: frame.period && pickRows(frame.period, rows),
      counts,
      squaredWeights: picked(frame.squaredWeights, rows),
      meanWeight: frame.meanWeight,
      cellSize: frame.cellSize && picked(frame.cellSize, rows),
      varianceCovariates: frame.varianceCovariates?.map((means) => picked(means, cluster.former)),
      dimensions: frame.dimensions && picked(frame.dimensions, rows),
    },
  }
}
