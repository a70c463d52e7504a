<script lang="ts">
  interface Props {
    label: string
    checked: boolean
    onchange(checked: boolean): void
    hint?: string
    role?: 'switch'
  }

  const { label, checked, onchange, hint, role }: Props = $props()
  const id = $props.id()
</script>

<div>
  <label class="check">
    <input
      type="checkbox"
      {role}
      {checked}
      onchange={(event) => onchange(event.currentTarget.checked)}
      aria-describedby={hint ? id : undefined}
    />
    {label}
  </label>
  {#if hint}<p {id} class="hint">{hint}</p>{/if}
</div>

<style>
  .hint {
    padding-left: 1.4375rem;
  }
</style>
