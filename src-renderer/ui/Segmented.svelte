<script lang="ts" generics="Value extends string">
  interface Props {
    label: string
    value: Value
    options: readonly (readonly [value: Value, label: string])[]
    onchange(value: Value): void
  }

  const { label, value, options, onchange }: Props = $props()
  const name = $props.id()
</script>

<div class="segments" role="radiogroup" aria-label={label}>
  {#each options as [option, text] (option)}
    <label>
      <input type="radio" {name} checked={option === value} onchange={() => onchange(option)} />
      {text}
    </label>
  {/each}
</div>

<style>
  .segments {
    display: flex;
    flex: none;
    gap: 2px;
    padding: 2px;
    border-radius: calc(var(--radius) + 2px);
    background: var(--hover);
  }

  label {
    position: relative;
    flex: auto;
    padding: 0.25rem 0.625rem;
    border-radius: var(--radius);
    color: var(--muted);
    font-size: var(--text-sm);
    font-weight: 500;
    text-align: center;
    white-space: nowrap;
  }

  input {
    position: absolute;
    inset: 0;
    width: 100%;
    height: 100%;
    margin: 0;
    border-radius: inherit;
    appearance: none;
    cursor: pointer;
  }

  label:has(:checked) {
    background: var(--surface);
    box-shadow: var(--shadow);
    color: var(--ink);
  }
</style>
