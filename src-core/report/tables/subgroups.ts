import type { AnalysisResult, Difference, Subgroup } from '../../contract/result.ts'
import { isJoint, nameTest } from '../describe.ts'
import { caveatsOf } from '../findings.ts'
import { countOf, joinWords } from '../format.ts'
import { type Labeller, labellerFor, RAW_NAMES } from '../labels.ts'
import type { AnalysisItem, ReportTable } from '../model.ts'
import type { ReportSpec } from '../spec.ts'
import { BLANK, pCell, titled, words } from './cells.ts'
import { leadingTest } from './coefficients.ts'
import { testedTerms } from './model-controls.ts'
import type { Model } from './model-lines.ts'
import { columnOf, modelsTable } from './models.ts'

type Tested = Exclude<Difference, { unavailable: string }>

/** What a part of a split result must not inherit from the whole. */
const NOT_INHERITED = {
  estimate: undefined,
  marginalEffect: undefined,
  members: undefined,
  each: undefined,
  outcomeMean: undefined,
  rSquared: undefined,
  withinRSquared: undefined,
  coefficients: [],
} satisfies Partial<AnalysisResult>

export function subgroupName(group: Pick<Subgroup, 'value' | 'label'>, splitBy: string, labeller: Labeller): string {
  return labeller.group(splitBy, group.value ?? group.label, group.label)
}

function modelsOf({ result, spec, data }: AnalysisItem, splitBy: string, labeller: Labeller): Model[] {
  const { groups = [], difference } = result
  const shared = { spec, filters: data.filters, isSubgroup: true }
  const estimated = groups.filter((group) => 'tests' in group)
  const models: Model[] = [
    { ...shared, name: 'All', result },
    ...estimated.map((group) => ({
      ...shared,
      name: subgroupName(group, splitBy, labeller),
      sheetName: subgroupName(group, splitBy, RAW_NAMES),
      result: { ...result, ...NOT_INHERITED, ...group },
    })),
  ]
  if (!difference || 'unavailable' in difference || isJoint(difference)) return models
  const tail = result.tail === 'equal-tail' ? result.tail : 'symmetric'
  const contrast: AnalysisResult = { ...result, ...NOT_INHERITED, ...difference, param: result.param, tail }
  return [...models, { ...shared, name: 'Difference', result: contrast }]
}

/** With more than two groups, or several tested terms, there is no one difference, only the test that there is none. */
function withJointTest(table: ReportTable, difference: Tested, spec: ReportSpec): ReportTable {
  const test = leadingTest(difference)
  if (!test) return { ...table, notes: [...table.notes, 'No test of equal effects applies.'] }
  const name = 'Equal effects, p-value'
  const rest = table.align.slice(2)
  const note = `Equal effects are tested by ${nameTest(test)}, in one model that interacts every regressor and fixed effect with the subgroups.`
  return {
    ...table,
    sections: table.sections.toSpliced(1, 0, [[words(name), pCell(test, spec), ...rest.map(() => BLANK)]]),
    notes: [...table.notes, note, ...caveatsOf(difference.verdict).map((caveat) => `Equal effects: ${caveat}`)],
    sheet: () => [...table.sheet(), [undefined, name, test.p, ...rest.map(() => undefined)]],
  }
}

/** The whole sample, each subgroup and their difference, side by side. */
export function subgroupsTable(item: AnalysisItem, splitBy: string, spec: ReportSpec): ReportTable {
  const { result } = item
  const { groups = [], difference } = result
  const labeller = labellerFor([result], spec)
  const title = titled(`Subgroups by ${labeller.term(splitBy)}`, columnOf(item))
  const table = modelsTable(modelsOf(item, splitBy, labeller), { ...spec, coefficients: testedTerms([result]) }, title)
  const lost = groups
    .filter((group) => 'unavailable' in group)
    .map((group) => `${subgroupName(group, splitBy, labeller)} (${countOf(group.n, 'observation')})`)
  const withNotes = (...notes: string[]): ReportTable => ({
    ...table,
    notes: [
      ...table.notes,
      ...(lost.length > 0 ? [`The effect cannot be estimated for ${joinWords(lost)}.`] : []),
      ...notes,
    ],
  })
  if (!difference || 'unavailable' in difference)
    return withNotes('The difference between the subgroups is not tested.')
  if (isJoint(difference)) return withJointTest(withNotes(), difference, spec)
  return withNotes(
    'Column (4) is (3) less (2), from one model that interacts every regressor and fixed effect with the subgroups.',
  )
}
