<script lang="ts">
  import { untrack } from 'svelte'
  import type { ColumnInfo, ProjectState } from '../../../src-core/port/project.ts'
  import { COLUMN_KINDS, type DateOrder, type DecimalMark } from '../../../src-core/data/import/options.ts'
  import SelectField from '../../ui/SelectField.svelte'
  import { DATE_ORDER_OPTIONS, DECIMAL_OPTIONS, KIND_NAMES } from '../kinds.ts'
  import StepDialog from './StepDialog.svelte'

  const { project, column: given, onclose }: { project: ProjectState; column: ColumnInfo; onclose(): void } = $props()

  const column = untrack(() => given)
  const others = COLUMN_KINDS.filter((other) => other !== column.kind)

  let kind = $state(others[0])
  let decimal = $state<DecimalMark>()
  let dateOrder = $state<DateOrder>()
</script>

<StepDialog
  title="Change the kind of {column.name}"
  description="Cells that do not fit become missing, and Wildly says how many."
  action="Change kind"
  {project}
  step={{ type: 'kind', column: column.name, kind, decimal, dateOrder }}
  {onclose}
>
  <div class="pair">
    <SelectField
      label="Read it as"
      value={kind}
      options={others.map((other) => [other, KIND_NAMES[other]])}
      onchange={(chosen) => (kind = chosen)}
    />
    {#if column.kind === 'text' && kind === 'number'}
      <SelectField
        label="Decimal mark"
        value={decimal}
        options={[[undefined, 'Detect'], ...DECIMAL_OPTIONS]}
        onchange={(chosen) => (decimal = chosen)}
      />
    {:else if column.kind === 'text'}
      <SelectField
        label="Dates"
        value={dateOrder}
        options={[[undefined, 'Detect'], ...DATE_ORDER_OPTIONS]}
        onchange={(chosen) => (dateOrder = chosen)}
      />
    {/if}
  </div>
</StepDialog>
