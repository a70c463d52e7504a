<script lang="ts" generics="Value">
  import CheckField from './CheckField.svelte'

  interface Props {
    label: string
    options: readonly (readonly [value: Value, label: string])[]
    chosen: readonly Value[]
    onchange(chosen: Value[]): void
  }

  const { label, options, chosen, onchange }: Props = $props()

  function toggle(value: Value, on: boolean) {
    onchange(on ? [...chosen, value] : chosen.filter((other) => other !== value))
  }
</script>

<fieldset>
  <legend class="label">{label}</legend>
  {#each options as [value, text] (value)}
    <CheckField label={text} checked={chosen.includes(value)} onchange={(on) => toggle(value, on)} />
  {/each}
</fieldset>

<style>
  legend {
    margin-bottom: 0.25rem;
  }
</style>
