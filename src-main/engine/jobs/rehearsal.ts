// A small invented study, analysed while the user is still choosing a model. The loops over rows are then compiled
// before they meet large data, so that the first answer comes sooner.
import { analyse } from '../../../src-core/analysis/analyse.ts'
import { parseSpec } from '../../../src-core/contract/spec.ts'
import { type Column, tableOf } from '../../../src-core/data/table.ts'
import { Random } from '../../../src-core/numerics/random.ts'
import { analysisSpecSchema } from '../../../src-core/spec/specs.ts'

const SIZES = { people: 8000, years: 5, firms: 3100, regions: 20 }

function inventedColumns(): Column[] {
  const random = new Random('rehearsal')
  const column = (name: string, valueAt: (row: number) => number) => {
    const values = new Float64Array(SIZES.people * SIZES.years).map((_, row) => valueAt(row))
    return { name, kind: 'number' as const, values }
  }
  const firm = column('firm', () => random.below(SIZES.firms))
  return [
    firm,
    column('person', (row) => Math.floor(row / SIZES.years)),
    column('year', (row) => 2001 + (row % SIZES.years)),
    column('region', (row) => firm.values[row] % SIZES.regions),
    ...['y', 'x', 'control'].map((name) => column(name, () => random.normal())),
  ]
}

/** Even rounds take effects that are solved by iteration, and odd ones effects whose cells compress. */
export function rehearse(round: number): void {
  const fixedEffects = round % 2 === 0 ? ['person', 'firm', 'year'] : ['region', 'year']
  const model = { outcome: 'y', regressors: ['x', 'control'], param: ['x'], cluster: ['region'], fixedEffects }
  analyse(tableOf(inventedColumns()), parseSpec(analysisSpecSchema, { ...model, methods: ['hc1', 'cv1'] }))
}
