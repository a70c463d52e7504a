import { join } from 'node:path'
import type { Grade } from '../../src-core/contract/result.ts'
import type { CoreSimulationResult } from '../../src-core/contract/results/simulation.ts'
import { parseSpec } from '../../src-core/contract/spec.ts'
import { withColumn } from '../../src-core/data/derive.ts'
import type { Table } from '../../src-core/data/table.ts'
import { parseFormula } from '../../src-core/model/formula.ts'
import { drawSample } from '../../src-core/model/sample.ts'
import { eachAlone } from '../../src-core/numerics/grouping.ts'
import { Random } from '../../src-core/numerics/random.ts'
import { placeboLaws } from '../../src-core/simulation/placebo.ts'
import { analyseAndVerify } from '../../src-core/simulation/verification.ts'
import {
  analysisSpecSchema,
  type PlaceboInput,
  type PlaceboSpec,
  placeboSpecSchema,
} from '../../src-core/spec/specs.ts'
import { withRunner } from '../../src-main/engine/pool.ts'
import { readDataFile } from '../../src-main/files/data-file.ts'
import { byGrade, isAbove, type Measured, measuredIn, tally } from './bands.ts'
import type { Part } from './part.ts'

const REPS = 3000
const MANY = [1, 2, 5, 12]
const FEW = [1, 2, 3, 5]

const PANELS: [file: string, outcome: string, unit: string, time: string, more: Partial<PlaceboInput>][] = [
  ['castle.dta', 'l_homicide', 'sid', 'year', { treated: MANY }],
  ['castle.dta', 'l_homicide', 'sid', 'year', { treated: MANY, weights: 'popwt' }],
  ['castle.dta', 'homicide_c', 'sid', 'year', { treated: MANY }],
  ['divorce.csv', 'suicide', 'st', 'year', { treated: MANY }],
  ['divorce.csv', 'I(suicide / stpopgender)', 'st', 'year', { treated: MANY, weights: 'stpopgender' }],
  ['cps_state_year.csv', 'log_wage', 'state', 'year', { treated: MANY, where: 'year >= 2000' }],
  ['smoking.dta', 'cigsale', 'state', 'year', { treated: MANY, where: 'year <= 1988' }],
  ['organ_donations.dta', 'rate', 'state', 'quarter_num', { treated: MANY }],
  ['EmplUK.csv', 'emp', 'firm', 'year', { treated: MANY }],
  ['Gasoline.csv', 'lgaspcar', 'country', 'year', { treated: FEW }],
  ['Grunfeld.csv', 'inv', 'firm', 'year', { treated: FEW }],
  ['Grunfeld.csv', 'log(inv)', 'firm', 'year', { treated: FEW }],
]

/** The grade that a user would see for one such law: in random units, from the middle period on. */
function verifiedGrade(table: Table, spec: PlaceboSpec, treated: number): Grade {
  const { cluster, period, rows } = drawSample(table, spec)
  const chosen = new Random('law').shuffle(eachAlone(cluster.count).codes, treated).subarray(0, treated)
  const values = new Float64Array(table.rows)
  rows.forEach((row, i) => {
    values[row] = +(chosen.includes(cluster.codes[i]) && period !== undefined && 2 * period.codes[i] >= period.count)
  })
  const { outcome, fixedEffects, time, weights, where } = spec
  const input = {
    outcome,
    fixedEffects,
    time,
    weights,
    where,
    cluster: spec.cluster,
    regressors: ['law'],
    param: ['law'],
  }
  const analysis = parseSpec(analysisSpecSchema, { ...input, methods: ['cv1'], verify: true })
  const withLaw = withColumn(table, 'law', () => ({ name: 'law', kind: 'number', values }))
  return analyseAndVerify(withLaw, analysis).verdict.grade
}

export const realOutcomes: Part = {
  heading: 'The verdict on real outcomes',
  async write(folder = '.') {
    const measured: Measured[] = []
    for (const [file, outcome, unit, time, more] of PANELS) {
      const { table } = await readDataFile(join(folder, file))
      const model = { ...parseFormula(`${outcome} ~ 1 | ${unit} + ${time}`), cluster: [unit], time }
      const spec = parseSpec(placeboSpecSchema, { ...model, ...more, reps: REPS, methods: ['recommended', 'cv1'] })
      const { runs } = await withRunner<CoreSimulationResult>(undefined, (runner) => placeboLaws(table, spec, runner))
      const name = `\`${outcome}\` in ${file}${more.weights ? ', weighted' : ''}`
      for (const run of runs) {
        const setting = measuredIn(`${name}, ${run.treated} treated`, run)
        const verified = isAbove(setting) ? ` (${verifiedGrade(table, spec, run.treated ?? 1)} once verified)` : ''
        measured.push({ ...setting, design: setting.design + verified })
      }
      console.error(name)
    }
    const method = `Placebo laws with staggered starts on ${PANELS.length} outcomes in panels of 10 to 140 states, countries or firms, several of them very skewed, with 1 to 12 treated and ${REPS.toLocaleString('en')} laws each. The grades are the instant ones, before any measurement lowers them. The rules on uneven residuals were set with these outcomes in view, so this is no held-out test of them. The files are public and not part of Wildly: castle.dta (Cheng and Hoekstra), divorce.csv (Stevenson and Wolfers), cps_state_year.csv (Current Population Survey), smoking.dta (Abadie, Diamond and Hainmueller), organ_donations.dta (Kessler and Roth), and EmplUK, Gasoline and Grunfeld from R's plm package, saved as CSV.`
    return { conclusion: tally(measured, 'settings'), body: `${method}\n\n${byGrade(measured)}` }
  },
}
