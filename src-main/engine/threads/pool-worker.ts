import { runTask, type SimulationTask } from '../../../src-core/simulation/tasks.ts'
import { settle } from './settled.ts'

export default (task: SimulationTask) => settle(() => runTask(task))
