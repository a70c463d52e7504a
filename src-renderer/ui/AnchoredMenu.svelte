<!-- @component A menu for elements that can also be dragged, which a trigger that opens on mouse-down would prevent. -->
<script lang="ts">
  import { DropdownMenu } from 'bits-ui'
  import MenuContent from './MenuContent.svelte'
  import type { MenuItem } from './menu.ts'

  /** The menu is open while there is an `anchor`. */
  let { anchor = $bindable(), items }: { anchor: HTMLElement | undefined; items: readonly MenuItem[] } = $props()

  function close() {
    const opener = anchor
    anchor = undefined
    if (opener?.isConnected) opener.focus()
  }
</script>

{#if anchor}
  <DropdownMenu.Root open onOpenChange={close}>
    <MenuContent
      {items}
      customAnchor={anchor}
      align="start"
      aria-label={anchor.textContent}
      onCloseAutoFocus={(event) => event.preventDefault()}
    />
  </DropdownMenu.Root>
{/if}
