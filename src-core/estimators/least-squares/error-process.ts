import { clusterShares } from '../../diagnostics/effective-clusters.ts'
import { estimateRho } from '../../diagnostics/intra-cluster-correlation.ts'
import { fitSerialCovariance } from '../../inference/few-treated/serial-covariance.ts'
import { cellsOf } from '../../linear/aggregate.ts'
import type { Fit } from '../../linear/design.ts'
import { groupDots } from '../../numerics/group-sums.ts'
import { dot, product, sum } from '../../numerics/vectors.ts'
import { type ErrorProcess, rowScalesOf } from '../../linear/errors.ts'
import type { Imitation, ImitationRequest } from '../estimator.ts'

const LARGEST_SHARE = 0.99
/** For shocks that the user asks for where the data show none. */
const ASSUMED_SERIAL = 0.5

function estimateProcess(fit: Fit): ErrorProcess {
  const { frame, span } = fit.design
  const { residuals } = fit
  const total = dot(residuals, residuals) / (frame.observations - span.rank)
  const cells = cellsOf(frame)
  if (!frame.period || cells.count === frame.cluster.count) {
    const rho = Math.min(LARGEST_SHARE, estimateRho(fit) ?? 0)
    // Cluster effects have already taken the shared part out of the residuals.
    const all = clusterShares(fit.design).common ? total : total / (1 - rho)
    return { cluster: rho * all, shock: 0, serial: 0, row: (1 - rho) * all }
  }
  const means = cells.means(residuals)
  const scales = rowScalesOf(frame)
  const loads = scales ? product(scales, frame.rootWeights) : frame.rootWeights
  const noise = groupDots(cells, loads, loads).map((load, cell) => load / cells.weight[cell] ** 2)
  const spare = frame.observations - cells.count
  const withinCells =
    spare > cells.count / 10
      ? Math.max(0, dot(residuals, residuals) - dot(cells.weight, product(means, means))) / spare
      : undefined
  const { shockVariance: shock, serial, noiseVariance } = fitSerialCovariance({ ...cells, noise }, means, withinCells)
  const unexplained = (dot(means, means) - noiseVariance * sum(noise)) / cells.count - shock
  const cluster = clusterShares(fit.design).common ? Math.max(0, unexplained) : 0
  return {
    cluster,
    shock,
    serial: shock > 0 ? serial : ASSUMED_SERIAL,
    row: Math.max(noiseVariance, (shock + cluster) * (1 / LARGEST_SHARE - 1)),
  }
}

/** The errors that a design check draws: estimated from the residuals, then set as the user asks. */
export function errorProcessFor(fit: Fit, { rhoE, serial }: Pick<ImitationRequest, 'rhoE' | 'serial'>): ErrorProcess {
  const estimated = estimateProcess(fit)
  const process = { ...estimated, serial: serial ?? estimated.serial }
  if (rhoE === undefined) return process
  const shared = process.cluster + process.shock
  const total = shared + process.row
  const { frame } = fit.design
  const timed = cellsOf(frame).count > frame.cluster.count
  const lasting = !timed ? 1 : shared > 0 ? process.cluster / shared : 0
  return { ...process, cluster: lasting * rhoE * total, shock: (1 - lasting) * rhoE * total, row: (1 - rhoE) * total }
}

/** The process as a result reports it. */
export function describeProcess(process: ErrorProcess, { rhoE }: Pick<ImitationRequest, 'rhoE'>) {
  const variance = process.cluster + process.shock + process.row
  return {
    rhoE: rhoE ?? 1 - process.row / variance,
    ...(process.shock > 0 && { serial: process.serial }),
    sd: Math.sqrt(variance),
  } satisfies Imitation['errors']
}
