import { type OptionGroup, type Options, type ShapeOf, shapeOf } from '../contract/option.ts'
import { ESTIMATOR_INFO, estimatorInfo } from '../estimators/info.ts'
import { TEST_OPTIONS } from '../inference/options.ts'

/** The options of all the groups in one record, with their types. */
type Merged<Groups> = Groups extends readonly [infer First extends OptionGroup, ...infer Rest]
  ? First['options'] & Merged<Rest>
  : Record<never, never>

function merged<const Groups extends readonly OptionGroup[]>(groups: Groups): Merged<Groups> {
  return Object.fromEntries(groups.flatMap(({ options }) => Object.entries(options))) as Merged<Groups>
}

const ofEstimators = merged(ESTIMATOR_INFO)
const ofTests = merged(TEST_OPTIONS)

export const ESTIMATOR_OPTIONS: Options = ofEstimators
export const DECLARED_OPTIONS: Options = { ...ofEstimators, ...ofTests }

export const estimatorShape: ShapeOf<typeof ofEstimators> = shapeOf(ofEstimators)
export const testShape: ShapeOf<typeof ofTests> = shapeOf(ofTests)
export { ESTIMATOR_INFO, estimatorInfo, TEST_OPTIONS }
