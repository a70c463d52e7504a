import { UserError } from '../../contract/errors.ts'
import { worded } from '../../contract/message.ts'
import type { CoreItem, ReportItem } from '../model.ts'
import type { ReportSpec } from '../spec.ts'

/** Stands for a value that the confidentiality switch holds back. */
export const WITHHELD = '…'

declare const DISCLOSED: unique symbol

/** What may leave the program. Every writer asks for it, and only this folder can make it. */
export type Disclosed<Value> = Value & { readonly [DISCLOSED]: true }

/** Results as they may be shown, with the layout that goes with them. */
export type Disclosure = Disclosed<{ readonly items: readonly Disclosed<ReportItem>[]; readonly spec: ReportSpec }>

/** A table, a plot or a page is disclosed if it is built from a disclosed value and nothing else. */
export function madeFrom<Source, Made>(source: Disclosed<Source>, build: (source: Disclosed<Source>) => Made) {
  return build(source) as Disclosed<Made>
}

export function eachMadeFrom<Source, Made>(
  source: Disclosed<Source>,
  build: (source: Disclosed<Source>) => readonly Made[],
) {
  return build(source) as Disclosed<Made>[]
}

/** With the switch off, anything may leave. With it on, what has no rule of its own is refused. */
export function inFull<Value>(value: Value, { confidential }: Pick<ReportSpec, 'confidential'>): Disclosed<Value> {
  if (!confidential) return value as Disclosed<Value>
  throw new UserError('This output cannot be made confidential.', 'Turn the confidentiality switch off to export it.')
}

/** What `disclose` does with the switch off, for callers that should not wait for its rules to load. */
export function discloseInFull(items: readonly CoreItem[], spec: ReportSpec): Disclosure {
  const shown = items.map((item) => inFull({ ...item, result: worded(item.result) } as ReportItem, spec))
  return inFull({ items: shown, spec }, spec)
}
