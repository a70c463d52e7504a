<script lang="ts">
  import type { Snippet } from 'svelte'

  const { title, children }: { title: string; children: Snippet } = $props()
</script>

<div class="group stack" role="group" aria-label={title}>
  <h3>{title}</h3>
  {@render children()}
</div>

<style>
  .group {
    gap: 0.625rem;
    margin-top: 0.25rem;
    padding-top: 0.875rem;
    border-top: 1px solid var(--line);
  }

  h3 {
    color: var(--muted);
    font-size: 0.6875rem;
    letter-spacing: 0.05em;
    text-transform: uppercase;
  }
</style>
