import { bucketsOf } from '../../numerics/buckets.ts'
import { skeleton } from '../look-alikes.ts'
import type { NumberColumn } from '../table.ts'

const labelsOf = ({ valueLabels = {} }: NumberColumn) =>
  Object.entries(valueLabels).map(([value, label]) => ({ value, label: skeleton(label) }))

/** Some label stands for different numbers in the two, as when each file numbered its own states. */
export function labelsHaveMoved(one: NumberColumn, other: NumberColumn): boolean {
  const valuesOf = bucketsOf(labelsOf(one), ({ label }) => label)
  return labelsOf(other).some(({ value, label }) => valuesOf.get(label)?.every((entry) => entry.value !== value))
}

/** Some number has different labels in the two. */
export function labelsDiffer(one: NumberColumn, other: NumberColumn): boolean {
  const labelOf = new Map(labelsOf(one).map(({ value, label }) => [value, label]))
  return labelsOf(other).some(({ value, label }) => (labelOf.get(value) ?? label) !== label)
}

/** The numbers are codes and nothing else, unlike an income with a label for 99. */
export function isAllLabelled({ values, valueLabels }: NumberColumn): boolean {
  return valueLabels !== undefined && values.every((value) => Number.isNaN(value) || valueLabels[value] !== undefined)
}
