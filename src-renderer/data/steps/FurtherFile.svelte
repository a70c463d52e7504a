<!-- @component The file of a join or an append, and the way to put another in its place. -->
<script lang="ts">
  import type { AddedTable } from '../../../src-core/port/project.ts'
  import { countOf } from '../../../src-core/report/format.ts'
  import { files } from '../../state/files.svelte.ts'
  import Disclosure from '../../ui/Disclosure.svelte'
  import { withoutFlags } from '../../ui/without-flags.ts'

  const { use, table, onchange }: { use: 'join' | 'append'; table?: AddedTable; onchange(table: AddedTable): void } =
    $props()
</script>

<div class="row">
  <p class="grow truncate">
    {#if table}
      <strong>{table.fileName}</strong>
      <span class="muted">{countOf(table.rows, 'row')}, {countOf(table.columns.length, 'column')}</span>
    {/if}
  </p>
  <button type="button" class="link" onclick={() => files.chooseFurther({ use, onadded: onchange })}>
    Use another file…
  </button>
</div>
{#if table?.notes.length}
  <Disclosure title="{countOf(table.notes.length, 'note')} from reading it">
    {#each table.notes as note, place (place)}<p class="hint">{withoutFlags(note)}</p>{/each}
  </Disclosure>
{/if}
