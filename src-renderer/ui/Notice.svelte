<script lang="ts">
  import CircleAlert from '@lucide/svelte/icons/circle-alert'
  import Info from '@lucide/svelte/icons/info'
  import TriangleAlert from '@lucide/svelte/icons/triangle-alert'
  import type { Snippet } from 'svelte'

  interface Props {
    tone?: 'accent' | 'warn' | 'bad'
    children: Snippet
    action?: Snippet
  }

  const { tone = 'accent', children, action }: Props = $props()
  const Icon = $derived({ accent: Info, warn: TriangleAlert, bad: CircleAlert }[tone])
</script>

<div class="notice tone-{tone}" role={tone === 'bad' ? 'alert' : undefined}>
  <span class="icon"><Icon size={16} /></span>
  <div class="text grow">{@render children()}</div>
  {#if action}<div class="action row">{@render action()}</div>{/if}
</div>

<style>
  .notice {
    display: flex;
    flex: none;
    gap: 0.625rem;
    padding: 0.625rem var(--notice-inset, 0.875rem);
    border-radius: var(--radius-lg);
    font-size: var(--text-sm);
  }

  .icon {
    display: flex;
    padding-top: 0.125rem;
  }

  .text,
  .action {
    color: var(--ink);
    overflow-wrap: anywhere;
  }

  .action {
    flex: none;
    align-self: center;
    margin-block: -0.25rem;
  }
</style>
