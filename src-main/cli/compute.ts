import { availableParallelism } from 'node:os'
import type { Progress } from '../../src-core/contract/result.ts'
import { tableOf, type Table } from '../../src-core/data/table.ts'
import type { ReportItem, Request } from '../../src-core/report/model.ts'
import type { Runner } from '../../src-core/simulation/runner.ts'

export interface Resources {
  /** Absent for the designs that generate their own data. */
  readonly table?: Table
  readonly threads?: number
  readonly onProgress: (progress: Progress<unknown>) => void
}

/** Loads the code that a request needs, and no more, and returns the function that answers it. */
export async function loadSolver(
  request: Request,
): Promise<(resources: Resources) => ReportItem | Promise<ReportItem>> {
  const name = ''
  const noData = tableOf([])
  switch (request.kind) {
    case 'test': {
      const { analyse } = await import('../../src-core/analysis/analyse.ts')
      return ({ table = noData, onProgress }) => ({
        ...request,
        name,
        result: analyse(table, request.spec, { onProgress }),
      })
    }
    case 'check': {
      const { checkDesign } = await import('../../src-core/simulation/design-check.ts')
      return (resources) =>
        onThreads(resources, async (runner) => ({
          ...request,
          name,
          result: await checkDesign(resources.table ?? noData, request.spec, runner),
        }))
    }
    case 'placebo': {
      const { placeboLaws } = await import('../../src-core/simulation/placebo.ts')
      return (resources) =>
        onThreads(resources, async (runner) => ({
          ...request,
          name,
          result: await placeboLaws(resources.table ?? noData, request.spec, runner),
        }))
    }
    case 'simulate': {
      const { simulate } = await import('../../src-core/simulation/lab.ts')
      return (resources) =>
        onThreads(resources, async (runner) => ({ ...request, name, result: await simulate(request.spec, runner) }))
    }
    case 'experiment': {
      const { runExperiment } = await import('../../src-core/simulation/experiments.ts')
      return (resources) =>
        onThreads(resources, async (runner) => ({
          ...request,
          name,
          result: await runExperiment(request.spec, runner),
        }))
    }
  }
}

async function onThreads(
  { threads = availableParallelism(), onProgress }: Resources,
  work: (runner: Runner<unknown>) => Promise<ReportItem>,
): Promise<ReportItem> {
  const { createRunner } = await import('../engine/pool.ts')
  const runner = createRunner<unknown>(threads, onProgress)
  try {
    return await work(runner)
  } finally {
    await runner.close()
  }
}
