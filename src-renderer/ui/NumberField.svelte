<script lang="ts">
  import TextField from './TextField.svelte'
  import { numberProblem, readNumber, type NumberLimits } from './read-number.ts'

  interface Props extends NumberLimits {
    label: string
    value: number | undefined
    /** An emptied field gives `undefined`, which brings back the default that `placeholder` names. */
    onchange(value: number | undefined): void
    placeholder?: string
    hint?: string
  }

  const { label, value, onchange, placeholder, hint, ...limits }: Props = $props()
</script>

<TextField
  {label}
  {placeholder}
  {hint}
  value={value === undefined ? '' : String(value)}
  check={(text) => (text ? numberProblem(text, limits) : undefined)}
  onchange={(text) => onchange(text ? readNumber(text, limits) : undefined)}
/>
