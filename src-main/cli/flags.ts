import { DEFAULT_SEED, DESIGNS, FINDINGS, TAILS, WILD_WEIGHTS } from '../../src-core/contract/spec.ts'
import { TABLE_KINDS } from '../../src-core/report/spec.ts'
import { ESTIMATOR_INFO, TEST_OPTIONS } from '../../src-core/spec/declared-options.ts'
import { ASSEMBLY } from './assembly-flags.ts'
import { flagsOf } from './declared-flags.ts'
import { LABELS, STATISTICS } from './describe-flags.ts'
import { IMPORT } from './import-flags.ts'
import {
  conditions,
  counts,
  moreNames,
  names,
  number,
  numberOrNumbers,
  numbers,
  periodRange,
  repeated,
} from './values.ts'

// A flag is named after the field of the spec that it sets. Defaults and ranges are the schemas' own.

export type Flag = readonly [
  syntax: string,
  help: string,
  read?: (text: string, flag: string, previous: never) => unknown,
]

/** Flags under their headings in the help. */
export type FlagGroups = Readonly<Record<string, readonly Flag[]>>

const PREPARATION: Flag[] = [
  ['--define <definition>', "make a column, as in 'post = year >= 1990' (repeatable)", repeated],
  ['--where <condition>', 'use only the rows where this is true (repeatable)', conditions],
]

const MODEL: Flag[] = [
  ['--model <formula>', "as in 'y ~ x + log(z) + factor(edu) + a:b | state + year' (required)"],
  ['--cluster <columns>', 'the column to cluster by, or two for two-way clustering (required)', names],
  ['--weights <column>', 'analytic weights'],
  ['--time <column>', 'the period, for difference in differences'],
  ['--cell-size <column>', 'the observations behind each row, where rows are averages'],
  ['--fe-dof <rule>', 'nested (default) leaves fixed effects nested in the clusters out of k; full counts them'],
  ['--aggregate', 'fit cluster-by-period means instead of rows'],
  ...PREPARATION,
]

const HYPOTHESIS: Flag[] = [
  ['--param <terms>', 'the term to test, or several to test jointly'],
  ['--null <values>', 'the null value, or one for each tested coefficient (default 0)', numberOrNumbers],
  ['--testing <how>', 'for several terms: joint (default), each or combination'],
  ['--each', 'short for --testing each: one by one, as in an event study'],
  ['--combination <multipliers>', 'test the sum of the --param terms with these multipliers', numbers],
  ['--lincom <sum>', "in place of --param: a linear combination, as in 'x1 - 2*x2'"],
]

const METHODS: Flag[] = [
  [
    '--methods <ids>',
    'the tests to run, or recommended; "wildly methods" lists them (default: those that suit the design)',
    names,
  ],
  ['--level <level>', 'the confidence level (default 0.95)', number],
  ['--tail <tail>', `${TAILS.join(', ')} (default symmetric)`],
  ['--wild-weights <weights>', `${WILD_WEIGHTS.join(', ')} (default auto)`],
]

const ESTIMATOR: Flag[] = [
  ['--estimator <id>', `${ESTIMATOR_INFO.map(({ id }) => id).join(', ')} (default ${ESTIMATOR_INFO[0].id})`],
  ...flagsOf(ESTIMATOR_INFO),
]

const METHOD_SETTINGS = flagsOf(TEST_OPTIONS)

const VERDICT: Flag[] = [
  ['--verify', 'measure the recommended test by simulation on your design; this may change it or lower its grade'],
  ['--accept <ids>', `findings that are intended (repeatable): ${FINDINGS.join(', ')}`, moreNames],
]

const replications = (usual: number): Flag[] => [
  ['--reps <count>', `replications (default ${usual})`, number],
  ['--draws <count>', 'bootstrap draws in each replication (default 399)', number],
]
const EFFECT: Flag = ['--effect <size>', 'a true effect to add, for power (default 0)', number]

const OUTPUT: Flag[] = [
  ['--format <format>', "text, json, csv, latex, html or docx (default: by --output's extension, else text)"],
  ['--output <file>', 'write the results to this file instead of stdout'],
  ['--title <text>', 'the title of the report'],
  ['--digits <count>', 'decimals (default: 3, or as many as the standard error needs)', number],
  ['--decimal-comma', 'write CSV with semicolons and decimal commas'],
  ['--seed <number>', `the seed of the random draws (default ${DEFAULT_SEED})`, number],
  ['--threads <count>', 'threads to use (default: all); results do not depend on it', number],
  ['--timings', 'report the seconds spent reading and computing'],
  ['--quiet', 'show no progress'],
]

const TABLES: Flag[] = [
  ['--tables <kinds>', `any of ${TABLE_KINDS.join(', ')}`, names],
  ['--no-notes', 'leave out the notes under tables'],
  ['--confidential', 'hide cluster names and leave out small clusters'],
  ['--min-cluster-size <rows>', 'with --confidential, the smallest cluster to show (default 10)', number],
]

const REPORT: Flag[] = [
  ...TABLES,
  ['--no-plots', 'leave the plots out of the HTML report'],
  ['--export-plots <folder>', 'save each plot there as SVG'],
]

const STARS: Flag = ['--stars', 'add significance stars']

const ANALYSIS_REPORT: Flag[] = [
  ['--coefficients <names>', 'the rows of the models table (default: the tested ones and a few controls)'],
  ['--table-methods <ids>', 'the p-values in the models table (default recommended)', names],
  ['--no-standard-errors', 'leave standard errors out of the models table'],
  ['--no-intervals', 'leave intervals out of the models table'],
  STARS,
  ...LABELS,
  ['--all-plots', 'put every plot in the HTML report, not only those that inform'],
  ['--export-draws <file>', "save a method's draws as CSV"],
  ['--draws-of <id>', 'the method for --export-draws (default: the recommended one)'],
]

const FILES = 'Joining, appending and reshaping'
const READING = 'Reading the file (detected unless given)'

export const DESCRIBE_FLAGS: FlagGroups = {
  Statistics: STATISTICS,
  Data: PREPARATION,
  [FILES]: ASSEMBLY,
  [READING]: IMPORT,
  Output: OUTPUT,
  Report: [...TABLES, STARS, ...LABELS],
}

export const TEST_FLAGS: FlagGroups = {
  Model: [...MODEL, ...ESTIMATOR],
  Hypothesis: [
    ...HYPOTHESIS,
    ['--split-by <column>', 'repeat the analysis in each group of this column or condition, and test their difference'],
  ],
  Tests: [...METHODS, ['--draws <count>', 'bootstrap draws (default 9999)', number], ...METHOD_SETTINGS],
  Verdict: VERDICT,
  [FILES]: ASSEMBLY,
  [READING]: IMPORT,
  Output: OUTPUT,
  Report: [...REPORT, ...ANALYSIS_REPORT],
}

export const CHECK_FLAGS: FlagGroups = {
  Model: [...MODEL, ...ESTIMATOR],
  Hypothesis: HYPOTHESIS,
  Simulation: [
    ...replications(2000),
    ['--rho-e <rho>', 'the correlation of the errors within a cluster (default: estimated)', number],
    [
      '--serial <rho>',
      'with --time, the correlation of shocks from one period to the next (default: estimated)',
      number,
    ],
    ['--power', 'also trace power, and find the smallest detectable effect'],
  ],
  Tests: [...METHODS, ...METHOD_SETTINGS],
  Verdict: VERDICT,
  [FILES]: ASSEMBLY,
  [READING]: IMPORT,
  Output: OUTPUT,
  Report: REPORT,
}

export const PLACEBO_FLAGS: FlagGroups = {
  Model: [...MODEL, ...ESTIMATOR],
  Simulation: [
    [
      '--treated <counts>',
      'numbers of clusters to treat, as in 1,2,5 or 1:10 (default: as many as --real-treatment has, then 1,2,5,10)',
      counts,
    ],
    ['--start <first:last>', 'the periods in which a law may start (default: the middle half)', periodRange],
    ['--common-start', 'all treated clusters start together'],
    ['--real-treatment <term>', 'leave out this term, and the rows where it is not zero'],
    ['--keep-treated', 'keep those rows, with the real treatment as a control'],
    EFFECT,
    ...replications(10_000),
  ],
  Tests: METHODS,
  [FILES]: ASSEMBLY,
  [READING]: IMPORT,
  Output: OUTPUT,
  Report: REPORT,
}

export const SIMULATE_FLAGS: FlagGroups = {
  Design: [
    ['--design <design>', `${DESIGNS.join(', ')} (required)`],
    ['--clusters <count>', 'the number of clusters (required)', number],
    ['--rows <count>', 'rows in all (default: 40 a cluster)', number],
    ['--sizes <sizes>', 'equal (default), states, gamma=2, uniform=50:200 or list=10,20,30'],
    ['--rho-x <rho>', 'the correlation of the regressor within a cluster (default 0.5)', number],
    ['--rho-e <rho>', 'the correlation of the errors within a cluster (default 0.05)', number],
    ['--treated <counts>', 'numbers of clusters to treat, as in 1,2,5 or 1:10', counts],
    ['--treat <which>', 'smallest, largest, random, or first in the order of --sizes'],
    ['--after-share <share>', 'the share of rows that are "after" in the did design (default 0.5)', number],
    ['--periods <count>', 'spread the rows of the did design over this many periods', number],
    ['--aggregate', 'fit cluster-by-period means instead of rows'],
    EFFECT,
    ['--preset <id>', 'in place of a design: an experiment from the papers; "wildly presets" lists them'],
  ],
  Simulation: replications(10_000),
  Tests: METHODS,
  Output: OUTPUT,
  Report: REPORT,
}

export const SERVE_FLAGS: FlagGroups = {
  Options: [
    ['--port <number>', 'the port on 127.0.0.1 (default: any free one)', number],
    ['--open', 'open the address in the default browser'],
  ],
}
