<script lang="ts">
  import type { Component } from 'svelte'

  interface Props {
    icon: Component<{ size?: number }>
    label: string
    onclick(): unknown
    disabled?: boolean
    small?: boolean
  }

  const { icon: Icon, label, onclick, disabled, small = false }: Props = $props()
</script>

<button
  type="button"
  class={['button icon', { small }]}
  aria-label={label}
  title={label}
  {disabled}
  onclick={() => onclick()}
>
  <Icon size={small ? 14 : 16} />
</button>
