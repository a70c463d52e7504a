<script lang="ts" generics="Value">
  interface Props {
    label: string
    value: Value
    options: readonly (readonly [value: Value, label: string])[]
    onchange(value: Value): void
    hint?: string
  }

  const { label, value, options, onchange, hint }: Props = $props()
  const id = $props.id()
</script>

<div class="field">
  <label class="label" for={id}>{label}</label>
  <select
    {id}
    class="input"
    value={options.findIndex(([option]) => option === value)}
    onchange={(event) => onchange(options[event.currentTarget.selectedIndex][0])}
    aria-describedby={hint ? `${id}-note` : undefined}
  >
    {#each options as [, text], index (index)}
      <option value={index}>{text}</option>
    {/each}
  </select>
  {#if hint}<p id="{id}-note" class="hint">{hint}</p>{/if}
</div>
