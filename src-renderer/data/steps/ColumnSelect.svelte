<script lang="ts">
  import type { ColumnInfo } from '../../../src-core/port/project.ts'
  import SelectField from '../../ui/SelectField.svelte'

  interface Props {
    label: string
    columns: readonly ColumnInfo[]
    value: string | undefined
    /** The name of the choice of no column. */
    none?: string
    onchange(name: string | undefined): void
  }

  const { label, columns, value, none = 'Choose a column', onchange }: Props = $props()

  const options = $derived(
    columns.map(({ name, label }) => [name, label && label !== name ? `${name} · ${label}` : name] as const),
  )
</script>

<SelectField {label} {value} options={[[undefined, none], ...options]} {onchange} />
