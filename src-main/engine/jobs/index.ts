import type { JobContext } from './context.ts'

/** Each module loads on first use, so a thread holds only the code of its own jobs. */
const MODULES = {
  analysis: () => import('./analysis-jobs.ts'),
  catalogue: () => import('./catalogue-jobs.ts'),
  data: () => import('./data-jobs.ts'),
  import: () => import('./import-jobs.ts'),
  report: () => import('./report-jobs.ts'),
  simulation: () => import('./simulation-jobs.ts'),
}

type Modules = { [Name in keyof typeof MODULES]: Awaited<ReturnType<(typeof MODULES)[Name]>> }
type AnyJob = (context: JobContext, ...args: unknown[]) => unknown

/** A module and one of its functions: `data.rows`. */
export type JobName = { [Module in keyof Modules]: `${Module}.${keyof Modules[Module] & string}` }[keyof Modules]

type JobOf<Name> = Name extends `${infer Module extends keyof Modules}.${infer Job}`
  ? Modules[Module][Job & keyof Modules[Module]]
  : never

export type JobArguments<Name> =
  JobOf<Name> extends (context: JobContext, ...args: infer Args) => unknown ? Args : never
export type JobResult<Name> = JobOf<Name> extends (...args: never[]) => infer Result ? Awaited<Result> : never

export async function runJob(name: JobName, args: unknown[], context: JobContext): Promise<unknown> {
  const [module, job] = name.split('.') as [keyof Modules, string]
  const jobs = (await MODULES[module]()) as Record<string, unknown>
  return (jobs[job] as AnyJob)(context, ...args)
}
