<script lang="ts">
  import { DropdownMenu } from 'bits-ui'
  import type { MenuItem } from './menu.ts'

  const { items, ...placement }: { items: readonly MenuItem[] } & DropdownMenu.ContentProps = $props()
</script>

<DropdownMenu.Content
  class="floating menu"
  strategy="fixed"
  align="end"
  sideOffset={4}
  collisionPadding={8}
  preventScroll={false}
  {...placement}
>
  {#each items as item (item.label)}
    {#if item.separated}<div class="rule" role="separator"></div>{/if}
    <DropdownMenu.Item class="menu-item" disabled={item.disabled} onSelect={() => item.run()}>
      <span class="grow">{item.label}</span>
      {#if item.detail}<span class="hint" aria-hidden="true">{item.detail}</span>{/if}
    </DropdownMenu.Item>
  {/each}
</DropdownMenu.Content>

<style>
  .rule {
    margin: 0.25rem -0.25rem;
    border-top: 1px solid var(--line);
  }

  .hint {
    margin-left: 1rem;
  }
</style>
