<!-- @component The strip above the results: progress with Cancel, a failure, or the news that they are out of date. -->
<script lang="ts">
  import History from '@lucide/svelte/icons/history'
  import type { Snippet } from 'svelte'
  import { engine } from '../state/connection.ts'
  import type { Run } from '../state/runs.svelte.ts'
  import { attempt } from '../state/toasts.svelte.ts'
  import FailureNotice from '../ui/FailureNotice.svelte'
  import ProgressBar from '../ui/ProgressBar.svelte'

  const { run, onrun, remedy }: { run: Run; onrun(): unknown; remedy?: Snippet } = $props()

  /** Most runs end sooner than this, and a bar that flashed by would only distract. */
  const PATIENCE_MS = 250

  let slow = $state(false)
  const busy = $derived(run.busy)
  const showsOldResult = $derived(run.saved !== undefined && run.stale && !run.progress?.partial)

  $effect(() => {
    slow = false
    if (!busy) return
    const timer = setTimeout(() => {
      slow = true
    }, PATIENCE_MS)
    return () => clearTimeout(timer)
  })
</script>

{#if run.failure && !busy}
  <div class="failure">
    <FailureNotice failure={run.failure}>
      {#snippet action()}
        {#if remedy}
          {@render remedy()}
        {:else if run.failure?.kind !== 'user'}
          <button class="button small" onclick={() => onrun()}>Try again</button>
        {/if}
      {/snippet}
    </FailureNotice>
  </div>
{/if}
{#if busy && slow}
  <div class="strip row">
    {#if showsOldResult}<span class="badge tone-warn"><History size={13} />Out of date</span>{/if}
    <ProgressBar
      label={run.progress?.label ?? 'Starting'}
      fraction={run.progress?.fraction ?? 0}
      oncancel={() => attempt(() => engine.cancel(run.id))}
    />
  </div>
{:else if !busy && showsOldResult}
  <div class="strip row tone-warn" role="status">
    <History size={16} />
    <p class="grow">
      <strong>Out of date.</strong> The settings, the data or the version of Wildly changed after this run.
    </p>
    {#if !run.failure}<button class="button" onclick={() => onrun()}>Run again</button>{/if}
  </div>
{/if}

<style>
  .failure {
    --radius-lg: 0;
    --notice-inset: var(--gutter);
  }

  .strip {
    flex: none;
    gap: 0.75rem;
    min-height: 3.125rem;
    padding: 0.375rem var(--gutter);
    border-bottom: 1px solid var(--line);
    font-size: var(--text-sm);
  }

  .strip:not(.tone-warn) {
    background: var(--surface);
  }

  .button {
    color: var(--ink);
  }
</style>
