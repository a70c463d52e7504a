<script lang="ts">
  import { untrack } from 'svelte'
  import type { Step } from '../../../src-core/data/steps.ts'
  import CheckField from '../../ui/CheckField.svelte'
  import TextField from '../../ui/TextField.svelte'
  import ColumnSelect from './ColumnSelect.svelte'
  import ColumnsField from './ColumnsField.svelte'
  import StepDialog from './StepDialog.svelte'
  import { freeName, stepAt, type NewColumnProps } from './save-step.ts'

  const { project, index, columns, chosen, onsaved, onclose }: NewColumnProps = $props()

  const existing = untrack(() => stepAt(project, index, 'mean'))
  const numbers = $derived(columns.filter(({ kind }) => kind === 'number'))

  let column = $state(existing?.column ?? untrack(() => numbers.find(({ name }) => name === chosen)?.name))
  let by = $state.raw(existing?.by ?? [])
  let weights = $state(existing?.weights)
  let leaveOut = $state(existing?.leaveOut ?? false)
  let name = $state(existing?.name ?? '')

  const suggestedName = $derived(column && freeName(project, `${column}_mean`))
  const step = $derived.by((): Step | string => {
    if (column === undefined || !suggestedName) return 'Choose the column to average.'
    if (by.length === 0) return 'Choose the column that names the groups.'
    return { type: 'mean', name: name || suggestedName, column, by, weights, leaveOut }
  })
</script>

<StepDialog
  title="Group mean"
  description="A new column that gives each row the mean of its group, such as its school's average score."
  action="Add column"
  {project}
  {index}
  {step}
  {onsaved}
  {onclose}
>
  <div class="pair">
    <ColumnSelect label="Mean of" columns={numbers} value={column} onchange={(name) => (column = name)} />
    <ColumnSelect
      label="Weighted by"
      none="No weights"
      columns={numbers}
      value={weights}
      onchange={(name) => (weights = name)}
    />
  </div>
  <ColumnsField label="Within each" further="And each" {columns} value={by} onchange={(names) => (by = names)} />
  <CheckField
    label="Leave out the row's own value"
    hint="Gives the mean of the others in the group, such as a pupil's classmates."
    checked={leaveOut}
    onchange={(on) => (leaveOut = on)}
  />
  <TextField label="Name" value={name} placeholder={suggestedName} onchange={(text) => (name = text)} />
</StepDialog>
