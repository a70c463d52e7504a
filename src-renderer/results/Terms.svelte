<script lang="ts">
  import type { GlossaryKey } from '../../src-core/report/glossary.ts'
  import Term from './Term.svelte'

  const { keys }: { keys: readonly GlossaryKey[] } = $props()
</script>

<div class="terms hint">
  <span>What is:</span>
  {#each keys as key (key)}<Term of={key} />{/each}
</div>

<style>
  .terms {
    display: flex;
    flex-wrap: wrap;
    gap: 0 0.75rem;
    line-height: 1.5rem;
  }
</style>
