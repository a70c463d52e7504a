<!-- @component Copy and export for some tables of one run, laid out as the report is. -->
<script lang="ts">
  import ChevronDown from '@lucide/svelte/icons/chevron-down'
  import Copy from '@lucide/svelte/icons/copy'
  import Download from '@lucide/svelte/icons/download'
  import type { TableKind } from '../../src-core/report/spec.ts'
  import { reportLayout } from '../state/edits.svelte.ts'
  import { copyTables, tableFormats } from '../state/exports.ts'
  import type { Run } from '../state/runs.svelte.ts'
  import IconButton from '../ui/IconButton.svelte'
  import Menu from '../ui/Menu.svelte'

  const { run, tables, prominent = false }: { run: Run; tables: TableKind[]; prominent?: boolean } = $props()

  // The report's choice of coefficients is about other models too, and may not include this one's.
  const spec = $derived({ ...reportLayout().spec, coefficients: undefined, tables })
  const disabled = $derived(!run.saved || run.stale)
  const items = $derived(tableFormats([run.id], spec))
  const copy = () => run.saved && copyTables([run.saved.core], spec)
</script>

{#if prominent}
  <button class="button" {disabled} onclick={copy}><Copy size={14} />Copy</button>
  <Menu class="button primary" {items} {disabled}>Export table<ChevronDown size={14} /></Menu>
{:else}
  <IconButton icon={Copy} label="Copy this table" small {disabled} onclick={copy} />
  <Menu class="button icon small" label="Save this table" {items} {disabled}><Download size={15} /></Menu>
{/if}
