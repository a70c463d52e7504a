<!-- @component The steps that bring in other files or other rows, and the offer to reshape wide data. -->
<script lang="ts">
  import type { ProjectState } from '../../../src-core/port/project.ts'
  import { setsToOffer, spanOf } from '../../../src-core/data/combine/wide.ts'
  import { files } from '../../state/files.svelte.ts'
  import Notice from '../../ui/Notice.svelte'
  import { editing, type Editing } from './editing.svelte.ts'

  const { project }: { project: ProjectState } = $props()

  const wide = $derived(setsToOffer(project.data.columns.map(({ name }) => name)).at(0))

  function open(step: Editing) {
    editing.current = step
  }

  const addFile = (use: 'join' | 'append') =>
    files.chooseFurther({ use, onadded: (table) => open({ type: use, table }) })
</script>

<div class="bar stack tight">
  <div class="row wrap" role="group" aria-label="More steps">
    <button class="button small" onclick={() => addFile('join')}>Join a file…</button>
    <button class="button small" onclick={() => addFile('append')}>Append a file…</button>
    <button class="button small" onclick={() => open({ type: 'long' })}>Reshape…</button>
    <button class="button small" onclick={() => open({ type: 'recode' })}>Recode…</button>
    <button class="button small" onclick={() => open({ type: 'mean' })}>Group mean…</button>
    <button class="button small" onclick={() => open({ type: 'lag' })}>Lag…</button>
  </div>
  {#if wide}
    <Notice>
      These data look wide, with a column for each period ({spanOf(wide.columns)}). A panel needs a row for each.
      {#snippet action()}
        <button class="button small" onclick={() => open({ type: 'long' })}>Reshape to long…</button>
      {/snippet}
    </Notice>
  {/if}
</div>

<style>
  .bar {
    flex: none;
    padding: 0.5rem var(--gutter);
    border-bottom: 1px solid var(--line);
    background: var(--surface);
  }
</style>
