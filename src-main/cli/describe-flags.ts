import type { Flag } from './flags.ts'
import { columnLabels, moreNames, names, number } from './values.ts'

export const STATISTICS: Flag[] = [
  [
    '--columns <columns>',
    'summary statistics of these; text or factor(x) gives shares (default: the numeric ones)',
    moreNames,
  ],
  ['--by <column>', 'a balance table: the means in each group of this column, and their difference'],
  ['--cluster <columns>', 'test the differences, allowing for these clusters', names],
  ['--strata <columns>', 'take the differences within these strata', names],
  ['--weights <column>', 'analytic weights'],
  ['--method <id>', 'the test that gives the p-values (default: the recommended one)'],
  ['--draws <count>', 'bootstrap draws (default 9999)', number],
]

export const LABELS: Flag[] = [
  ['--label <name=text>', "a column's label in tables, or a value's, as in 'boy:1=Boys' (repeatable)", columnLabels],
  ['--raw-names', 'print names as the data have them, with no labels'],
]
