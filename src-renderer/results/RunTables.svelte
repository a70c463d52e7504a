<!-- @component The tables of one kind for a saved run, each under its title. -->
<script lang="ts">
  import { disclose } from '../../src-core/report/disclosure/disclose.ts'
  import type { GlossaryKey } from '../../src-core/report/glossary.ts'
  import { reportSpecSchema, type TableKind } from '../../src-core/report/spec.ts'
  import { itemTables } from '../../src-core/report/tables/index.ts'
  import { reportLayout } from '../state/edits.svelte.ts'
  import type { Run } from '../state/runs.svelte.ts'
  import TableActions from './TableActions.svelte'
  import TableView from './TableView.svelte'
  import Terms from './Terms.svelte'

  const { run, kind, terms }: { run: Run; kind: TableKind; terms: readonly GlossaryKey[] } = $props()

  const item = $derived(run.saved?.core)
  const { labels, rawNames } = $derived(reportLayout().spec)
  const spec = $derived(reportSpecSchema.parse({ tables: [kind], labels, rawNames }))
  const tables = $derived(item ? itemTables(disclose([item], spec).items[0], spec, false) : [])
</script>

{#each tables as table, index (index)}
  {#if tables.length > 1}<h3>{table.title}</h3>{/if}
  <TableView {table} />
{/each}
<div class="row">
  <div class="grow"><Terms keys={terms} /></div>
  <TableActions {run} tables={[kind]} />
</div>

<style>
  h3 {
    color: var(--muted);
    font-size: var(--text-sm);
  }

  h3:not(:first-child) {
    margin-top: 0.75rem;
  }
</style>
