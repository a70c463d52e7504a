import { createHash } from 'node:crypto'
import stringify from 'safe-stable-stringify'
import { textsIn } from '../../../src-core/contract/texts.ts'
import { columnsMadeBy, type Step } from '../../../src-core/data/steps.ts'
import { VERSION } from '../installation.ts'
import type { StoredData } from '../project/records.ts'

/** The same for equal values, in whatever order their keys were set. */
export function hashOf(value: object): string {
  return createHash('sha256').update(stringify(value)).digest('hex')
}

export function dataId({ checksum, importOptions }: StoredData): string {
  return hashOf([checksum, importOptions])
}

/**
 * The filters, and the steps that make or change a column whose name occurs in the spec or in another such step.
 * Matching on text can include a step too many, which costs a rerun, but never one too few.
 */
export function stepsBehind(spec: unknown, steps: readonly Step[]): Step[] {
  const texts = textsIn(spec)
  const isMentioned = (name: string) =>
    texts.some((text) => text.includes(name) || text.includes(name.replaceAll('`', '``')))
  const found: Step[] = []
  for (const step of steps.toReversed()) {
    const columns = step.type === 'kind' ? [step.column] : columnsMadeBy(step)
    if (step.type !== 'filter' && !columns.some(isMentioned)) continue
    found.unshift(step)
    texts.push(...textsIn({ ...step, type: undefined }))
  }
  return found
}

/** Stands for everything that a result depends on. A saved result is stale when this differs from its own. */
export function inputsOf(
  request: { kind: string; spec: unknown },
  on?: { data: StoredData; steps: readonly Step[] },
): string {
  return hashOf([VERSION, request.kind, request.spec, on && [dataId(on.data), stepsBehind(request.spec, on.steps)]])
}
