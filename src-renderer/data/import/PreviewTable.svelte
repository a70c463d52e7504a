<script lang="ts">
  import { COLUMN_KINDS } from '../../../src-core/data/import/options.ts'
  import type { ImportPreview } from '../../../src-core/data/import/types.ts'
  import type { ColumnKind } from '../../../src-core/data/table.ts'
  import ScrollArea from '../../ui/ScrollArea.svelte'
  import SearchField from '../../ui/SearchField.svelte'
  import { matches } from '../../ui/search.ts'
  import { KIND_NAMES } from '../kinds.ts'

  const { preview, onkind }: { preview: ImportPreview; onkind(name: string, kind: ColumnKind): void } = $props()

  const MAX_COLUMNS = 60
  const MAX_ROWS = 7

  let search = $state('')
  const columns = $derived(
    preview.columns.filter(({ name, label }) => matches(search, name, label)).slice(0, MAX_COLUMNS),
  )
  const rows = $derived(Math.min(MAX_ROWS, columns.at(0)?.cells.length ?? 0))
</script>

{#if preview.columns.length > MAX_COLUMNS}
  <SearchField label="The first {MAX_COLUMNS} columns are shown: search for others" bind:value={search} />
{/if}
<div class="frame">
  <ScrollArea label="Preview">
    <table class="figures" aria-label="The first rows">
      <thead>
        <tr>
          {#each columns as { name, label, kind } (name)}
            <th scope="col" class={kind}>
              <strong class="truncate" title={label}>{name}</strong>
              <select
                class="input"
                aria-label="Kind of {name}"
                value={kind}
                onchange={(event) => onkind(name, COLUMN_KINDS[event.currentTarget.selectedIndex])}
              >
                {#each COLUMN_KINDS as option (option)}<option value={option}>{KIND_NAMES[option]}</option>{/each}
              </select>
            </th>
          {/each}
        </tr>
      </thead>
      <tbody>
        {#each { length: rows }, row (row)}
          <tr>
            {#each columns as { name, kind, cells } (name)}
              <td class={['truncate', kind, { hint: cells[row] === null }]}>{cells[row] ?? 'missing'}</td>
            {/each}
          </tr>
        {/each}
      </tbody>
    </table>
  </ScrollArea>
</div>

<style>
  .frame {
    flex: none;
    border: 1px solid var(--line);
    border-radius: var(--radius);
  }

  .figures :is(th, td) {
    max-width: 14rem;
    padding: 0.1875rem 0.75rem;
  }

  .figures th {
    padding-block: 0.5rem;
    background: var(--sunken);
  }

  .figures :is(.text, .date) {
    text-align: left;
  }

  strong {
    display: block;
    color: var(--ink);
    font-size: var(--text-sm);
  }

  select {
    --control-height: 1.5rem;
    width: auto;
    margin-top: 0.125rem;
    padding-left: 0.375rem;
    font-size: var(--text-xs);
  }
</style>
