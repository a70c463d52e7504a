<!-- @component One or more columns, with a further choice once the last is made. -->
<script lang="ts">
  import type { ColumnInfo } from '../../../src-core/port/project.ts'
  import ColumnSelect from './ColumnSelect.svelte'

  interface Props {
    label: string
    /** The label of each choice after the first. */
    further: string
    columns: readonly ColumnInfo[]
    value: readonly string[]
    onchange(names: string[]): void
  }

  const { label, further, columns, value, onchange }: Props = $props()
</script>

<div class="pair">
  {#each [...value, undefined] as name, place (place)}
    <ColumnSelect
      label={place === 0 ? label : further}
      none={place === 0 ? undefined : 'No other column'}
      columns={columns.filter((column) => column.name === name || !value.includes(column.name))}
      value={name}
      onchange={(chosen) => onchange(value.toSpliced(place, 1, ...(chosen === undefined ? [] : [chosen])))}
    />
  {/each}
</div>
