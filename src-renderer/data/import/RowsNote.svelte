<script lang="ts">
  import type { ImportOptions } from '../../../src-core/data/import/options.ts'
  import type { RowList } from '../../../src-core/data/import/types.ts'
  import { formatCount } from '../../../src-core/report/format.ts'

  const { rows, onchoose }: { rows: RowList; onchoose(choice: ImportOptions): void } = $props()

  const FEW = 2

  let showAll = $state(false)
  const shown = $derived(showAll ? rows.listed : rows.listed.slice(0, FEW))
  const unit = $derived(rows.unit === 'line' ? 'Line' : 'Row')
  const action = $derived(rows.leftOut ? 'Put back' : 'Leave out')
</script>

<p>{rows.summary}</p>
<ul class="plain-list">
  {#each shown as { line, text } (line)}
    <li class="row">
      <span class="place">{unit} {line}</span>
      <span class="truncate" title={text}>{text}</span>
      {#if rows.count > 1}
        <button
          type="button"
          class="link"
          aria-label="{action} {rows.unit} {line}"
          onclick={() => onchoose(rows.leftOut ? { keepRows: [line] } : { dropRows: [line] })}
        >
          {action}
        </button>
      {/if}
    </li>
  {/each}
  {#if shown.length < rows.listed.length}
    <li><button type="button" class="link" onclick={() => (showAll = true)}>List the others</button></li>
  {:else if shown.length < rows.count}
    <li>and {formatCount(rows.count - shown.length)} more</li>
  {/if}
</ul>

<style>
  ul {
    margin-top: 0.25rem;
    font-size: var(--text-sm);
  }

  li {
    min-height: 1.5rem;
  }

  .place {
    min-width: 4rem;
    font-weight: 600;
  }

  .place,
  .link {
    flex: none;
  }
</style>
