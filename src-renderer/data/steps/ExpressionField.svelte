<script lang="ts">
  import { FUNCTION_HELP } from '../../../src-core/data/expression/functions.ts'
  import Disclosure from '../../ui/Disclosure.svelte'
  import TextField from '../../ui/TextField.svelte'

  const {
    label,
    example,
    value,
    onchange,
  }: { label: string; example: string; value: string; onchange(text: string): void } = $props()
</script>

<TextField
  {label}
  {value}
  {onchange}
  code
  placeholder={example}
  hint="Use + - * / ^, compare with == != < <= > >=, and join with & | !. Put text in &quot;quotes&quot; and odd column names in `backticks`."
/>
<Disclosure title="Functions">
  <dl class="hint">
    {#each FUNCTION_HELP as { usage, meaning } (usage)}
      <dt><code>{usage}</code></dt>
      <dd>{meaning}</dd>
    {/each}
  </dl>
</Disclosure>

<style>
  dl {
    display: grid;
    grid-template-columns: auto 1fr;
    align-items: baseline;
    gap: 0.125rem 1rem;
  }

  dt {
    color: var(--ink);
  }
</style>
