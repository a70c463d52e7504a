<!-- @component Holds a result, and drains its colour while it is out of date. -->
<script lang="ts">
  import type { Snippet } from 'svelte'

  const { stale, children }: { stale: boolean; children: Snippet } = $props()
</script>

<div class={['stack loose', { stale }]}>{@render children()}</div>

<style>
  .stale {
    filter: grayscale(1);
    color: var(--muted);
    transition:
      filter 150ms 250ms,
      color 150ms 250ms;
  }
</style>
