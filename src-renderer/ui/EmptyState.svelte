<script lang="ts">
  import type { Component, Snippet } from 'svelte'

  interface Props {
    icon: Component<{ size?: number }>
    title: string
    text: string
    children?: Snippet
  }

  const { icon: Icon, title, text, children }: Props = $props()
</script>

<div class="empty">
  <span class="icon tone-accent"><Icon size={22} /></span>
  <h2>{title}</h2>
  <p class="muted">{text}</p>
  {#if children}<div class="more">{@render children()}</div>{/if}
</div>

<style>
  .empty {
    display: grid;
    justify-items: center;
    gap: 0.5rem;
    max-width: 29rem;
    margin: 0 auto;
    padding: 12vh 1rem 2rem;
    text-align: center;
  }

  .icon {
    display: flex;
    margin-bottom: 0.375rem;
    padding: 0.75rem;
    border-radius: 50%;
  }

  .more {
    margin-top: 0.75rem;
  }
</style>
