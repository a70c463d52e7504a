import { Random } from '../../../src-core/numerics/random.ts'
import { run, upTo } from '../support/samples.ts'

/** Pupils in schools that were drawn for treatment, in pairs. */
export function trialRows({ schools = 30, pupils = 20 } = {}) {
  const random = new Random('trial')
  return upTo(schools / 2).flatMap((pair) => {
    const drawn = random.below(2)
    return [0, 1].flatMap((side) => {
      const school_id = 2 * pair + side
      const shock = random.normal()
      return upTo(pupils).map((i) => ({
        y: shock + random.normal(),
        treated: +(side === drawn),
        school_id,
        pair,
        student_id: 100 * school_id + i,
        boy: random.below(2),
        age: 10 + random.below(8),
      }))
    })
  })
}

/** States over years. `startOf` gives a state's first treated year, and `effectOf` the effect so many years later. */
export function stateRows({
  states = 40,
  years = 12,
  counties = 1,
  startOf = (state) => (state % 5 < 2 ? 2007 + (state % 3) : Infinity),
  effectOf = () => 0,
} = {}) {
  const random = new Random('states')
  return upTo(states).flatMap((state) => {
    const start = startOf(state)
    const level = random.normal() + (start < Infinity ? 2 : 0)
    return upTo(counties).flatMap((county) =>
      upTo(years).map((i) => {
        const year = 2000 + i
        const law = +(year >= start)
        return {
          y: level + 0.1 * i + (law ? effectOf(year - start) : 0) + 0.3 * random.normal(),
          law,
          state,
          year,
          county: 100 * state + county,
          effyear: start < Infinity ? start : NaN,
          ever: +(start < Infinity),
          jobless: Math.round(40 + 40 * random.uniform()) / 10,
          population: 1000 * (1 + (state % 7)),
        }
      }),
    )
  })
}

export const renamed = (rows, names) =>
  rows.map((row) => Object.fromEntries(Object.entries(row).map(([name, value]) => [names[name] ?? name, value])))

export const analysed = (rows, formula, cluster, options = {}) =>
  run(rows, formula, { cluster: [cluster].flat(), methods: ['cv1'], ...options })

export const idsOf = ({ verdict }) => verdict.findings.map(({ id }) => id)

/** The analysis after its first finding's fix, as the window applies it. */
export function fixed(rows, formula, cluster, options = {}) {
  const [{ fix }] = analysed(rows, formula, cluster, options).verdict.findings
  const changes = Object.entries(fix.changes).map(([field, value]) => [field, value ?? undefined])
  return analysed(rows, formula, cluster, { ...options, ...Object.fromEntries(changes) })
}
