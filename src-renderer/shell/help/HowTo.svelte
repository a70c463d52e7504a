<script lang="ts">
  import type { Page, Span } from './pages.ts'

  const { page }: { page: Page } = $props()
</script>

{#snippet line(spans: Span[])}
  {#each spans as { style, text }, index (index)}
    {#if style === 'strong'}<strong>{text}</strong>{:else if style === 'code'}<code>{text}</code>{:else}{text}{/if}
  {/each}
{/snippet}

{#each page.blocks as block, index (index)}
  {#if block.kind === 'paragraph'}
    <p>{@render line(block.spans)}</p>
  {:else if block.kind === 'command'}
    <pre><code>{block.text}</code></pre>
  {:else}
    <svelte:element this={block.kind === 'steps' ? 'ol' : 'ul'} class="items">
      {#each block.items as spans, place (place)}<li>{@render line(spans)}</li>{/each}
    </svelte:element>
  {/if}
{/each}

<style>
  .items {
    display: grid;
    gap: 0.25rem;
    margin: 0;
    padding-left: 1.375rem;
  }

  pre {
    padding: 0.5rem 0.75rem;
    border-radius: var(--radius);
    background: var(--sunken);
    white-space: pre-wrap;
  }
</style>
