<script lang="ts">
  import ChevronRight from '@lucide/svelte/icons/chevron-right'
  import type { Snippet } from 'svelte'

  interface Props {
    title: string
    /** What is inside, in a few words, so that it need not be opened. */
    summary?: string
    open?: boolean
    card?: boolean
    children: Snippet
  }

  let { title, summary, open = $bindable(false), card = false, children }: Props = $props()
</script>

<details class={{ card }} bind:open>
  <summary class="row">
    <span class="chevron"><ChevronRight size={15} /></span>
    <h2>{title}</h2>
    {#if summary}<span class="hint truncate">{summary}</span>{/if}
  </summary>
  {#if open}<div class="content stack">{@render children()}</div>{/if}
</details>

<style>
  summary {
    padding: 0.25rem 0;
    border-radius: var(--radius);
    list-style: none;
    cursor: pointer;
  }

  h2 {
    flex: none;
    font-size: var(--text-md);
  }

  .chevron {
    display: flex;
    color: var(--muted);
    transition: rotate 120ms;
  }

  [open] > summary .chevron {
    rotate: 90deg;
  }

  .content {
    padding-top: 0.5rem;
  }

  .card {
    padding: 0;
  }

  .card > summary {
    padding: 0.8125rem 1.25rem 0.8125rem 1rem;
  }

  .card > .content {
    padding: 0 1.25rem 1.25rem;
  }
</style>
