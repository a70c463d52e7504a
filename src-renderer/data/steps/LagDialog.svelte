<script lang="ts">
  import { onMount, untrack } from 'svelte'
  import type { Step } from '../../../src-core/data/steps.ts'
  import { engine } from '../../state/connection.ts'
  import { attempt } from '../../state/toasts.svelte.ts'
  import CheckField from '../../ui/CheckField.svelte'
  import NumberField from '../../ui/NumberField.svelte'
  import SelectField from '../../ui/SelectField.svelte'
  import TextField from '../../ui/TextField.svelte'
  import ColumnSelect from './ColumnSelect.svelte'
  import ColumnsField from './ColumnsField.svelte'
  import StepDialog from './StepDialog.svelte'
  import { freeName, stepAt, type NewColumnProps } from './save-step.ts'

  const { project, index, columns, chosen, onsaved, onclose }: NewColumnProps = $props()

  const DIRECTIONS = [
    ['lag', 'Earlier (a lag)'],
    ['lead', 'Later (a lead)'],
  ] as const

  const existing = untrack(() => stepAt(project, index, 'lag'))

  let column = $state(existing?.column ?? untrack(() => chosen))
  let by = $state.raw(existing?.by ?? [])
  let time = $state(existing?.time)
  let distance = $state(Math.abs(existing?.periods ?? 1))
  let direction = $state<(typeof DIRECTIONS)[number][0]>(existing && existing.periods < 0 ? 'lead' : 'lag')
  let consecutive = $state(existing?.consecutive ?? false)
  let name = $state(existing?.name ?? '')

  const suggestedName = $derived(column && freeName(project, `${column}_${direction}${distance}`))
  const step = $derived.by((): Step | string => {
    if (column === undefined || !suggestedName) return 'Choose the column to lag.'
    if (by.length === 0 || time === undefined) return 'Choose the unit and the time.'
    const periods = direction === 'lag' ? distance : -distance
    return { type: 'lag', name: name || suggestedName, column, by, time, periods, consecutive }
  })

  onMount(async () => {
    const suggested = existing ? undefined : await attempt(() => engine.suggestRoles())
    if (by.length === 0) by = suggested?.cluster.slice(0, 1) ?? []
    time ??= suggested?.time.at(0)
  })
</script>

<StepDialog
  title="Lag or lead"
  description="A new column with the same unit's value in another period. Where that period has no row, it is missing."
  action="Add column"
  {project}
  {index}
  {step}
  {onsaved}
  {onclose}
>
  <div class="pair">
    <ColumnSelect label="Value of" {columns} value={column} onchange={(name) => (column = name)} />
    <ColumnSelect label="Time" {columns} value={time} onchange={(name) => (time = name)} />
  </div>
  <ColumnsField label="In the same" further="And the same" {columns} value={by} onchange={(names) => (by = names)} />
  <div class="pair">
    <NumberField label="Periods" whole min={1} value={distance} onchange={(value) => (distance = value ?? 1)} />
    <SelectField label="Direction" value={direction} options={DIRECTIONS} onchange={(way) => (direction = way)} />
  </div>
  <CheckField
    label="Count only the periods that occur"
    hint="For waves or elections at uneven intervals. Otherwise a year that no row has is a gap."
    checked={consecutive}
    onchange={(on) => (consecutive = on)}
  />
  <TextField label="Name" value={name} placeholder={suggestedName} onchange={(text) => (name = text)} />
</StepDialog>
