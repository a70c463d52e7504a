<script lang="ts">
  import type { ImportOptions } from '../../../src-core/data/import/options.ts'
  import type { ImportNote } from '../../../src-core/data/import/types.ts'
  import Notice from '../../ui/Notice.svelte'
  import { withoutFlags } from '../../ui/without-flags.ts'
  import RowsNote from './RowsNote.svelte'

  const { notes, onchoose }: { notes: readonly ImportNote[]; onchoose(choice: ImportOptions): void } = $props()

  const FEW = 3

  let showAll = $state(false)
  const questionsFirst = $derived(notes.toSorted((a, b) => Number(!a.choices) - Number(!b.choices)))
  // What is left out is never hidden behind a link.
  const shown = $derived(questionsFirst.filter(({ rows }, index) => showAll || index < FEW || rows))
</script>

{#if notes.length}
  <div class="stack tight">
    {#each shown as { message, choices, rows }, index (index)}
      <Notice tone={choices && !rows?.leftOut ? 'warn' : 'accent'}>
        {#if rows}<RowsNote {rows} {onchoose} />{:else}<p>{withoutFlags(message)}</p>{/if}
        {#if choices}
          <div class="choices row wrap">
            {#each choices as { label, options } (label)}
              <button type="button" class="button small" onclick={() => onchoose(options)}>{label}</button>
            {/each}
          </div>
        {/if}
      </Notice>
    {/each}
    {#if shown.length < notes.length}
      <p>
        <button type="button" class="link" onclick={() => (showAll = true)}>
          Show {notes.length - shown.length} more
        </button>
      </p>
    {/if}
  </div>
{/if}

<style>
  .choices {
    margin-top: 0.375rem;
  }
</style>
