import { runTask } from '../../../src-core/simulation/tasks.ts'
import { outcomeOf } from './outcome.ts'

export default (task: Parameters<typeof runTask>[0]) => outcomeOf(() => runTask(task))
