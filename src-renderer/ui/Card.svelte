<script lang="ts">
  import type { Snippet } from 'svelte'

  const { title, actions, children }: { title: string; actions?: Snippet; children: Snippet } = $props()
</script>

<section class="card stack" aria-label={title}>
  <div class="row">
    <h2 class="grow">{title}</h2>
    {@render actions?.()}
  </div>
  {@render children()}
</section>

<style>
  h2 {
    font-size: var(--text-md);
  }
</style>
