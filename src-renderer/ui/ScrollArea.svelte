<script lang="ts">
  import type { Snippet } from 'svelte'

  const { label, tall = false, children }: { label: string; tall?: boolean; children: Snippet } = $props()
</script>

<!-- svelte-ignore a11y_no_noninteractive_tabindex (the keyboard scrolls only what can take the focus) -->
<div class={{ tall }} role="group" aria-label={label} tabindex="0">{@render children()}</div>

<style>
  div {
    position: relative;
    flex: none;
    container-type: inline-size;
    overflow: auto;
  }

  .tall {
    max-height: 28rem;
  }

  .tall :global(thead) {
    position: sticky;
    top: 0;
    background: var(--surface);
  }
</style>
