<script lang="ts">
  import { DropdownMenu } from 'bits-ui'
  import type { Snippet } from 'svelte'
  import MenuContent from './MenuContent.svelte'
  import type { MenuItem } from './menu.ts'

  interface Props {
    /** The button's name, where its text does not say enough. */
    label?: string
    items: readonly MenuItem[]
    class?: string
    align?: 'start' | 'end'
    disabled?: boolean
    children: Snippet
  }

  const { label, items, class: look = 'button', align = 'end', disabled, children }: Props = $props()
</script>

<DropdownMenu.Root>
  <DropdownMenu.Trigger class={look} aria-label={label} {disabled}>{@render children()}</DropdownMenu.Trigger>
  <MenuContent {items} {align} />
</DropdownMenu.Root>
