import { runTask, type SimulationTask } from '../../../src-core/simulation/tasks.ts'
import { outcomeOf } from './outcome.ts'

export default (task: SimulationTask) => outcomeOf(() => runTask(task))
