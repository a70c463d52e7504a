import type { ExperimentResult, Progress } from '../../src-core/contract/result.ts'
import type { CoreSimulationResult } from '../../src-core/contract/results/simulation.ts'
import { tableOf, type Table } from '../../src-core/data/table.ts'
import type { CoreItem, Request } from '../../src-core/report/model.ts'

export interface Resources {
  /** Absent for the designs that generate their own data. */
  readonly table?: Table
  readonly threads?: number
  readonly onProgress: (progress: Progress<unknown>) => void
}

/** The first Ctrl+C stops the work, which keeps what it has done; a second ends the program. */
async function untilInterrupted<Result>(work: (signal: AbortSignal) => Promise<Result>): Promise<Result> {
  const interruption = new AbortController()
  const stop = () => interruption.abort()
  process.once('SIGINT', stop)
  try {
    return await work(interruption.signal)
  } finally {
    process.off('SIGINT', stop)
  }
}

/** Loads the code that a request needs, and no more, and returns the function that answers it. */
export async function loadSolver(
  request: Exclude<Request, { kind: 'describe' }>,
): Promise<(resources: Resources) => CoreItem | Promise<CoreItem>> {
  const name = ''
  const noData = tableOf([])
  if (request.kind === 'test') {
    const analyse = request.spec.verify
      ? (await import('../../src-core/simulation/verification.ts')).analyseAndVerify
      : (await import('../../src-core/analysis/analyse.ts')).analyse
    const { onAllThreads } = await import('../engine/threads/helpers.ts')
    return ({ table = noData, threads, onProgress }) => ({
      ...request,
      name,
      result: onAllThreads(() => analyse(table, request.spec, { onProgress }), threads),
    })
  }
  const { withRunner } = await import('../engine/pool.ts')
  switch (request.kind) {
    case 'check': {
      const { checkDesign } = await import('../../src-core/simulation/design-check.ts')
      return async ({ table = noData, ...options }) => ({
        ...request,
        name,
        result: await withRunner<CoreSimulationResult>(options, (runner) => checkDesign(table, request.spec, runner)),
      })
    }
    case 'placebo': {
      const { placeboLaws } = await import('../../src-core/simulation/placebo.ts')
      return async ({ table = noData, ...options }) => ({
        ...request,
        name,
        result: await untilInterrupted((signal) =>
          withRunner<CoreSimulationResult>({ ...options, signal }, (runner) =>
            placeboLaws(table, request.spec, runner),
          ),
        ),
      })
    }
    case 'simulate': {
      const { simulate } = await import('../../src-core/simulation/lab.ts')
      return async (options) => ({
        ...request,
        name,
        result: await withRunner<CoreSimulationResult>(options, (runner) => simulate(request.spec, runner)),
      })
    }
    case 'experiment': {
      const { runExperiment } = await import('../../src-core/simulation/experiments.ts')
      return async (options) => ({
        ...request,
        name,
        result: await withRunner<ExperimentResult>(options, (runner) => runExperiment(request.spec, runner)),
      })
    }
  }
}
