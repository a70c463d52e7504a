import { createHash } from 'node:crypto'
import stringify from 'safe-stable-stringify'
import { textsIn } from '../../../src-core/contract/texts.ts'
import { namesIdentifier, namesPeriod } from '../../../src-core/data/column-names.ts'
import { columnsMadeBy, remakesTable, type Step } from '../../../src-core/data/steps.ts'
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
 * The review reads columns that no spec names, so a step that makes a likely grouping or period counts too, and so
 * does every join, append and reshape, with all that comes before it.
 * Matching on text can include a step too many, which costs a rerun, but never one too few.
 */
export function stepsBehind(spec: unknown, steps: readonly Step[]): Step[] {
  const texts = textsIn(spec)
  const isRead = (name: string) =>
    namesIdentifier(name) ||
    namesPeriod(name) ||
    texts.some((text) => text.includes(name) || text.includes(name.replaceAll('`', '``')))
  const found: Step[] = []
  const whole = steps.findLastIndex(remakesTable) + 1
  for (const step of steps.slice(whole).toReversed()) {
    const columns = step.type === 'kind' ? [step.column] : columnsMadeBy(step)
    if (step.type !== 'filter' && !columns.some(isRead)) continue
    found.unshift(step)
    texts.push(...textsIn({ ...step, type: undefined }))
  }
  return [...steps.slice(0, whole), ...found]
}

/** Stands for everything that a result depends on. A saved result is stale when this differs from its own. */
export function inputsOf(
  request: { kind: string; spec: unknown },
  on?: { data: StoredData; steps: readonly Step[] },
): string {
  return hashOf([VERSION, request.kind, request.spec, on && [dataId(on.data), stepsBehind(request.spec, on.steps)]])
}
