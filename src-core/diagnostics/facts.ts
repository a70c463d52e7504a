import type { Text } from '../contract/message.ts'

export interface ClusterShare {
  readonly cluster: number
  readonly share: number
}

/** The smaller side of a treatment: the treated clusters, or the untreated ones when those are what is scarce. */
export interface Minority {
  readonly side: 'treated' | 'untreated'
  readonly count: number
  readonly others: number
  /** How many equal clusters the minority is worth, by weight. */
  readonly effective: number
  /** Mean size of a minority cluster over that of the rest. */
  readonly sizeRatio: number
  /** The minority cluster with most treated rows (or most rows, if untreated), and its share of them. */
  readonly largest?: ClusterShare
}

/** A design on which the wild cluster bootstrap takes long. */
export interface SlowBootstrap {
  /** Expected, with the usual number of draws. */
  readonly seconds: number
  /** For each restriction, the mean of the usual clustered variance over the true one, if errors are independent. */
  readonly usualBiases: readonly number[]
}

export interface InstrumentFacts {
  readonly count: number
  readonly endogenous: number
  /** Of the weakest first stage. */
  readonly effectiveF: number
  readonly testsInstrumented: boolean
  /** Whether the Anderson-Rubin tests apply, and whether WRE does. */
  readonly hasReducedForm: boolean
  readonly canRefit: boolean
}

/** Of a nonlinear model, in which a row's weight depends on its fitted mean. */
export interface LikelihoodFacts {
  /** Whether the model is Poisson. */
  readonly counts: boolean
  /** Absent where few rows for each fixed effect do no harm. */
  readonly rowsPerEffect?: number
  /** Whether the estimate would be infinite without some cluster. */
  readonly restsOnOneCluster: boolean
  /** How many equal clusters the observed scores are worth. Rare events make it far less than G*. */
  readonly scoresWorth: number
  /** How long it takes to refit without each cluster. */
  readonly refits: 'instant' | 'quick' | 'slow' | 'too-slow'
}

/** All that the verdict's rules know. Nothing here depends on the outcome. */
export interface DesignFacts {
  readonly clusters: number
  readonly restrictions: number
  readonly twoWay: boolean
  /** Effective degrees of freedom: those of `cv3-adjusted`, or G* - 1 where that test has none. Zero with a pivotal cluster. */
  readonly df: number
  /** G* with independent errors, and with strongly correlated ones. */
  readonly gStar: { readonly independent: number; readonly correlated: number }
  /** The cluster with the largest share of the estimate's variance under either. */
  readonly dominant: ClusterShare
  readonly treatedClusters?: number
  readonly minority?: Minority
  readonly canJackknife: boolean
  /** Whether the effect is lost without some cluster. */
  readonly hasPivotalCluster: boolean
  /** Whether the rows may be means of unknown size. */
  readonly sizesUnknown: boolean
  /** Why Ferman-Pinto does not apply, if it does not. */
  readonly noComparison?: Text
  /** Where each cluster has its own pool of donors for it: the smallest pool of a treated one. */
  readonly donors?: number
  readonly tooLargeToBootstrap?: boolean
  /** Whether the alternative has a direction, which some tests cannot take. */
  readonly oneSided?: boolean
  readonly instruments?: InstrumentFacts
  readonly likelihood?: LikelihoodFacts
  /** Looked for only where effective clusters number in the hundreds. */
  readonly slowBootstrap?: SlowBootstrap
  /** In a joint test, the few coefficients with very few treated clusters, and the most that one of them has. */
  readonly thinCoefficients?: { readonly count: number; readonly most: number }
}
