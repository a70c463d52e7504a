<script lang="ts">
  import TextField from './TextField.svelte'
  import { numberProblem, readNumber, type NumberLimits } from './read-number.ts'

  interface Props extends NumberLimits {
    label: string
    values: readonly number[] | undefined
    onchange(values: number[] | undefined): void
    placeholder?: string
    hint?: string
  }

  const { label, values, onchange, placeholder, hint, ...limits }: Props = $props()

  const split = (text: string) => text.split(limits.whole ? /[\s,;]+/ : /[,;]?\s+|;/).filter(Boolean)
</script>

<TextField
  {label}
  {placeholder}
  {hint}
  value={values?.join(', ') ?? ''}
  check={(text) =>
    split(text)
      .map((part) => numberProblem(part, limits))
      .find(Boolean)}
  onchange={(text) => onchange(split(text).length ? split(text).map((part) => readNumber(part, limits)) : undefined)}
/>
