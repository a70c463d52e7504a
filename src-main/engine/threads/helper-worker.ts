import { type MessagePort, parentPort, workerData } from 'node:worker_threads'
import { helpWith, type Job, type Work, type WorkKind } from '../../../src-core/numerics/shared-work.ts'

/** Each kind loads on first use, so that a helper starts quickly. */
const WORK: Record<WorkKind, () => Promise<Work<never, unknown>>> = {
  'leave-out': async () => (await import('../../../src-core/linear/leave-out-parts.ts')).leaveOutWork,
  columns: async () => (await import('../../../src-core/linear/weighted-terms.ts')).columnsWork,
  forms: async () => (await import('../../../src-core/inference/wild/linear-forms.ts')).formsWork,
  'solved-draws': async () => (await import('../../../src-core/inference/wild/solved-draws.ts')).solvedDrawsWork,
  replications: async () => (await import('../../../src-core/simulation/tasks.ts')).replicationsWork,
}

const deliveries = workerData as MessagePort

parentPort?.on('message', (job: Job) => {
  void WORK[job.kind]().then((work) => helpWith(job, work, (delivery) => deliveries.postMessage(delivery)))
})
