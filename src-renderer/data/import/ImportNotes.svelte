<script lang="ts">
  import type { ImportOptions } from '../../../src-core/data/import/options.ts'
  import type { ImportNote } from '../../../src-core/data/import/types.ts'
  import Notice from '../../ui/Notice.svelte'
  import { withoutFlags } from '../../ui/without-flags.ts'

  const { notes, onchoose }: { notes: readonly ImportNote[]; onchoose(choice: ImportOptions): void } = $props()

  const FEW = 3

  let showAll = $state(false)
  const questionsFirst = $derived(notes.toSorted((a, b) => Number(!a.choices) - Number(!b.choices)))
  const shown = $derived(showAll ? questionsFirst : questionsFirst.slice(0, FEW))
</script>

{#if notes.length}
  <div class="stack tight">
    {#each shown as { message, choices }, index (index)}
      <Notice tone={choices ? 'warn' : 'accent'}>
        <p>{withoutFlags(message)}</p>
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
      <p><button type="button" class="link" onclick={() => (showAll = true)}>Show {notes.length - FEW} more</button></p>
    {/if}
  </div>
{/if}

<style>
  .choices {
    margin-top: 0.375rem;
  }
</style>
