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

  // Through `given`, so that what is being typed is replaced only when the value really changes.
  const given = $derived(value)
  let text = $derived(given)
  let refused = $state<{ text: string; problem: string }>()
  const problem = $derived(refused?.text === text ? refused.problem : undefined)

  /** An invalid field keeps its form from running with the last good value in its place. */
  const validate = (input: HTMLInputElement) => input.setCustomValidity(problem ?? '')

  function commit() {
    const found = check?.(text.trim())
    refused = found ? { text, problem: found } : undefined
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
    {@attach validate}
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
