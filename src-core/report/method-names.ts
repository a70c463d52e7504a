export interface MethodNames {
  /** In running text. */
  readonly phrase: string
  readonly abbreviation?: string
  /** In a list, where the label's comma would confuse. */
  readonly short?: string
  /** The test is older than any source on clusters. */
  readonly uncited?: boolean
}

const NAMES: Readonly<Record<string, MethodNames>> = {
  classical: { phrase: 'the classical t test', uncited: true },
  hc1: { phrase: 'the robust t test', abbreviation: 'HC1' },
  cv1: { phrase: 'the clustered t test', abbreviation: 'CV1' },
  'cv1-gstar': { phrase: 'the clustered t test with effective clusters', short: 'Clustered t (effective clusters)' },
  cv2: { phrase: 'the bias-reduced t test', abbreviation: 'CV2' },
  cv3: { phrase: 'the jackknife t test', abbreviation: 'CV3' },
  'cv3-adjusted': { phrase: 'the adjusted jackknife t test', short: 'Jackknife t (adjusted)' },
  wcr: { phrase: 'the wild cluster bootstrap', abbreviation: 'WCR' },
  wcu: { phrase: 'the unrestricted wild cluster bootstrap', abbreviation: 'WCU' },
  'wcr-s': { phrase: 'the wild cluster bootstrap', abbreviation: 'WCR-S' },
  'wcu-s': { phrase: 'the unrestricted wild cluster bootstrap', abbreviation: 'WCU-S' },
  'wcr-v': { phrase: 'the wild cluster bootstrap', abbreviation: 'WCR-V' },
  'wcu-v': { phrase: 'the unrestricted wild cluster bootstrap', abbreviation: 'WCU-V' },
  'wcr-b': { phrase: 'the wild cluster bootstrap', abbreviation: 'WCR-B' },
  'wcu-b': { phrase: 'the unrestricted wild cluster bootstrap', abbreviation: 'WCU-B' },
  enumeration: { phrase: 'the enumerated wild cluster bootstrap', short: 'Wild cluster (enumerated)' },
  wr: { phrase: 'the ordinary wild bootstrap', abbreviation: 'WR' },
  wu: { phrase: 'the unrestricted ordinary wild bootstrap', abbreviation: 'WU' },
  pairs: { phrase: 'the pairs cluster bootstrap' },
  'ferman-pinto': { phrase: 'the Ferman-Pinto test' },
  'ferman-pinto-fgls': { phrase: 'the FGLS Ferman-Pinto test', short: 'Ferman-Pinto (FGLS)' },
  residual: { phrase: 'the uncorrected residual bootstrap', short: 'Residual bootstrap (uncorrected)' },
  'conley-taber': { phrase: 'the Conley-Taber test' },
  'donald-lang': { phrase: 'the Donald-Lang test' },
  andrews: { phrase: 'the Andrews end-of-sample test' },
  'ri-beta': { phrase: 'the randomization test on the estimate', short: 'Randomization (on the estimate)' },
  'ri-t': { phrase: 'the randomization test on t', short: 'Randomization (on t)' },
  recommended: { phrase: 'the test recommended for each design' },
}

/** A method with no row above goes by its label. */
export function namesOf(id: string, label: string): MethodNames {
  return Object.hasOwn(NAMES, id) ? NAMES[id] : { phrase: `the test "${label}"` }
}

/** "WCR" for "Wild cluster (WCR)". */
export function shortLabel(id: string, label: string): string {
  const { abbreviation, short } = namesOf(id, label)
  return abbreviation ?? short ?? label
}
