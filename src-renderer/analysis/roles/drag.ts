import type { RoleId } from './roles.ts'

const TYPE = 'application/x-wildly-entry'

export interface Dragged {
  readonly entry: string
  /** Absent when it comes from the list of columns. */
  readonly from?: RoleId
}

export function startDrag(event: DragEvent, dragged: Dragged): void {
  event.dataTransfer?.setData(TYPE, JSON.stringify(dragged))
}

export function carriesEntry(event: DragEvent): boolean {
  return event.dataTransfer?.types.includes(TYPE) ?? false
}

export function readDrag(event: DragEvent): Dragged | undefined {
  const json = event.dataTransfer?.getData(TYPE)
  return json ? (JSON.parse(json) as Dragged) : undefined
}
