import type { Replication } from '../../estimators/estimator.ts'
import type { Random } from '../../numerics/random.ts'

/** Makes the replications of one simulation, by their number. `treatedSize` is the treated clusters' mean size. */
export type Scenario = (index: number, random: Random) => Replication & { readonly treatedSize?: number }
