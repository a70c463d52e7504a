import type { AnalysisInput } from '../spec/specs.ts'
import { encodeText } from '../data/column.ts'
import { type Column, type Table, tableOf } from '../data/table.ts'
import { Random } from '../numerics/random.ts'
import { range } from '../numerics/vectors.ts'

export interface Example {
  readonly id: string
  readonly title: string
  readonly description: string
  readonly spec: AnalysisInput
  makeTable(): Table
}

type Row = Record<string, number | string>

function tableFromRows(rows: Row[], labels: Record<string, string>): Table {
  return tableOf(
    Object.keys(rows[0]).map((name): Column => {
      const cells = rows.map((row) => row[name])
      const label = `${labels[name]} (simulated)`
      if (typeof cells[0] === 'number') return { name, label, kind: 'number', values: Float64Array.from(cells, Number) }
      return { name, label, kind: 'text', ...encodeText(cells.length, (row) => String(cells[row])) }
    }),
  )
}

const rounded = (value: number): number => Number(value.toFixed(3))
const numberedName = (kind: string, index: number): string => `${kind} ${String(index + 1).padStart(2, '0')}`

/** Workers in states whose sizes grow by a constant factor, with persistent state shocks and a true effect of the law. */
function statePanel(
  seed: string,
  states: number,
  growth: number,
  effectAfter: (years: number) => number,
  startOf: (state: number) => number,
): Table {
  const random = new Random(seed)
  const rows = range(states).flatMap((state) => {
    const level = 0.12 * random.normal()
    let shock = 0.04 * random.normal()
    return range(12).flatMap((period) => {
      const year = 2008 + period
      const law = +(year >= startOf(state))
      shock = 0.8 * shock + 0.024 * random.normal()
      return range(Math.round(8 * growth ** (state / states))).map(() => {
        const age = 25 + random.below(31)
        const college = +(random.uniform() < 0.35)
        const wage =
          2.4 +
          0.008 * age +
          0.35 * college +
          0.015 * period +
          level +
          shock +
          (law ? effectAfter(year - startOf(state)) : 0) +
          0.3 * random.normal()
        return { state: numberedName('State', state), year, law, age, college, log_wage: rounded(wage) }
      })
    })
  })
  return tableFromRows(rows, {
    state: 'State',
    year: 'Year',
    law: 'Law in force',
    age: 'Age in years',
    college: 'Has a degree',
    log_wage: 'Log hourly wage',
  })
}

function schoolTrial(): Table {
  const random = new Random('few clusters')
  const rows = range(10).flatMap((school) => {
    const level = 2.5 * random.normal()
    const tutoring = school % 2
    return range(45 + random.below(30)).map(() => {
      const pretest = 50 + 10 * random.normal()
      const score = 20 + 0.6 * pretest + 4 * tutoring + level + 8 * random.normal()
      return { school: numberedName('School', school), tutoring, pretest: rounded(pretest), score: rounded(score) }
    })
  })
  return tableFromRows(rows, {
    school: 'School',
    tutoring: 'School offers tutoring',
    pretest: 'Score before',
    score: 'Score after',
  })
}

const WAGE_MODEL = {
  outcome: 'log_wage',
  param: ['law'],
  regressors: ['law', 'age', 'college'],
  fixedEffects: ['state', 'year'],
  cluster: ['state'],
  time: 'year',
}

export const EXAMPLES: Example[] = [
  {
    id: 'unequal-states',
    title: 'Unequal states',
    description:
      'Simulated wages in 50 states of very different sizes. Twenty pass a law, in different years, that raises wages by 3%.',
    spec: WAGE_MODEL,
    makeTable: () =>
      statePanel(
        'unequal states',
        50,
        20,
        () => 0.03,
        (state) => (state % 5 === 1 || state % 5 === 3 ? 2011 + (state % 7) : Infinity),
      ),
  },
  {
    id: 'one-treated-state',
    title: 'One treated state',
    description:
      'Simulated wages in 40 states. One passes a law that has no effect at all, and the usual test finds one anyway.',
    spec: WAGE_MODEL,
    makeTable: () =>
      statePanel(
        'one treated state',
        40,
        8,
        () => 0,
        (state) => (state === 14 ? 2014 : Infinity),
      ),
  },
  {
    id: 'few-clusters',
    title: 'Few clusters',
    description: 'A simulated trial in 10 schools. Five offer tutoring, which raises scores by 4 points.',
    spec: { outcome: 'score', param: ['tutoring'], regressors: ['tutoring', 'pretest'], cluster: ['school'] },
    makeTable: schoolTrial,
  },
  {
    id: 'staggered-laws',
    title: 'Staggered laws',
    description:
      'Simulated wages in 40 states. Most pass a law, in different years, whose effect grows. Two-way fixed effects miss much of it; an event study shows it.',
    spec: { ...WAGE_MODEL, estimator: 'imputation', by: 'event-time' },
    makeTable: () =>
      statePanel(
        'growing effects',
        40,
        6,
        (years) => 0.03 * (years + 1),
        (state) => (state % 5 === 2 ? Infinity : 2011 + (state % 7)),
      ),
  },
]
