<script lang="ts">
  import Search from '@lucide/svelte/icons/search'

  let { label, value = $bindable() }: { label: string; value: string } = $props()
</script>

<div class="search">
  <Search size={14} />
  <input
    class="input"
    type="search"
    aria-label={label}
    placeholder={label}
    spellcheck="false"
    bind:value
    onkeydown={(event) => event.key === 'Enter' && event.preventDefault()}
  />
</div>

<style>
  .search {
    position: relative;
    display: flex;
    flex: none;
    align-items: center;
  }

  .search > :global(svg) {
    position: absolute;
    left: 0.5625rem;
    color: var(--muted);
  }

  .input {
    padding-left: 1.875rem;
  }
</style>
