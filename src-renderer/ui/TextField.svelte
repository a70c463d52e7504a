<script lang="ts">
  interface Props {
    label: string
    value: string
    /** Called on Enter or on leaving the field, and only with text that passes `check`. */
    onchange(text: string): void
    check?(text: string): string | undefined
    placeholder?: string
    hint?: string
    code?: boolean
  }

  const { label, value, onchange, check, placeholder, hint, code = false }: Props = $props()
  const id = $props.id()

  let text = $derived(value)
  let refused = $state<{ text: string; problem: string }>()
  const problem = $derived(refused?.text === text ? refused.problem : undefined)

  function commit(event: Event & { currentTarget: HTMLInputElement }) {
    const found = check?.(text.trim())
    refused = found ? { text, problem: found } : undefined
    // An invalid field keeps its form from running with the last good value in its place.
    event.currentTarget.setCustomValidity(found ?? '')
    if (!found) onchange(text.trim())
  }
</script>

<div class="field">
  <label class="label" for={id}>{label}</label>
  <input
    {id}
    class={['input', { code }]}
    bind:value={text}
    onchange={commit}
    {placeholder}
    autocomplete="off"
    spellcheck="false"
    aria-invalid={problem !== undefined}
    aria-describedby={problem || hint ? `${id}-note` : undefined}
  />
  {#if problem}
    <p id="{id}-note" class="field-error" role="alert">{problem}</p>
  {:else if hint}
    <p id="{id}-note" class="hint">{hint}</p>
  {/if}
</div>
