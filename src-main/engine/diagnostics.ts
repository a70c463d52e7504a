import { availableParallelism, release, totalmem } from 'node:os'
import { failureOf } from '../../src-core/port/engine-api.ts'
import type { EngineState } from '../../src-core/port/project.ts'
import { VERSION } from './installation.ts'
import { partsOf } from './project/records.ts'

const KEPT_FAULTS = 5
const KEPT_FRAMES = 6

/** Where unexpected faults arose. Their messages may quote data or paths, so only places in the code are kept. */
export class FaultLog {
  readonly entries: string[] = []

  add(error: unknown): void {
    if (failureOf(error).kind !== 'internal') return
    const stack = error instanceof Error ? (error.stack ?? '') : ''
    const frames = [...stack.matchAll(/^ {4}at .*[\\/]([\w.-]+\.[cm]?[jt]s:\d+):\d+\)?$/gm)].map((frame) => frame[1])
    const type = /^[A-Z]\w*Error(?=:)/.exec(stack)?.[0] ?? 'Error'
    this.entries.push(`${type} at ${frames.slice(0, KEPT_FRAMES).join(' < ') || 'an unknown place'}`)
    this.entries.splice(0, this.entries.length - KEPT_FAULTS)
  }
}

const gigabytes = (bytes: number) => `${(bytes / 2 ** 30).toFixed(1)} GB`

function describeProject({ project }: EngineState): string[] {
  if (!project) return ['No project open']
  const { data, steps, analyses, readOnly } = project
  return [
    `Project: ${data.rows} rows, ${data.columns.length} columns${readOnly ? ', read-only' : ''}`,
    `Steps: ${steps.map(({ type }) => type).join(', ') || 'none'}${data.brokenStep ? ' (one is broken)' : ''}`,
    ...analyses.map(
      ({ draft }, index) =>
        `Analysis ${index + 1}: regressors ${draft.regressors?.length ?? 0}, tested ${draft.param?.length ?? 0}, ` +
        `fixed effects ${draft.fixedEffects?.length ?? 0}, clusterings ${draft.cluster?.length ?? 0}, ` +
        `weights ${draft.weights ? 'yes' : 'no'}, time ${draft.time ? 'yes' : 'no'}`,
    ),
  ]
}

function describeRuns({ runs }: EngineState): string[] {
  return (Object.keys(runs) as (keyof typeof runs)[]).map((id) => {
    const { running, failure, saved } = runs[id] ?? {}
    const status = running ? 'running' : failure ? `failed (${failure.kind})` : saved?.stale ? 'stale' : 'finished'
    return `Run: ${partsOf(id).kind}, ${status}`
  })
}

/** Counts and versions only: no value, column name, file name or path. */
export function diagnosticsOf(state: EngineState, faults: FaultLog): string {
  const { node, electron } = process.versions
  return [
    `Wildly ${VERSION}, Node ${node}, ${electron ? `Electron ${electron}` : 'in a browser'}`,
    `${process.platform} ${release()} ${process.arch}, ${availableParallelism()} cores`,
    `Memory: ${gigabytes(process.memoryUsage.rss())} in use of ${gigabytes(totalmem())}`,
    ...describeProject(state),
    ...describeRuns(state),
    ...faults.entries.map((entry) => `Fault: ${entry}`),
  ].join('\n')
}
