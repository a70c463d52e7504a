<!-- @component A column's values, each with a box for what it becomes. -->
<script lang="ts">
  import type { Recode } from '../../../src-core/data/recode.ts'
  import { countOf, formatCount } from '../../../src-core/report/format.ts'
  import { engine } from '../../state/connection.ts'
  import { query } from '../../state/query.svelte.ts'
  import FailureNotice from '../../ui/FailureNotice.svelte'
  import SearchField from '../../ui/SearchField.svelte'
  import { readNewValue, writeNewValue, type NewValue } from './new-value.ts'

  type Rules = Recode['values']

  const { column, rules, onchange }: { column: string; rules: Rules; onchange(rules: Rules): void } = $props()

  const LISTED = 100
  const SEARCHED_FROM = 10

  let search = $state('')
  const found = query(
    () => search,
    (text) => engine.distinctValues(column, { search: text, limit: LISTED }),
  )
  const listed = $derived(found.value?.values ?? [])
  const total = $derived(found.value?.total ?? 0)
  // A value with a rule stays in sight when a filter or the limit keeps it off the list.
  const unlisted = $derived(
    search ? [] : rules.filter(({ from }) => from !== null && !listed.some(({ value }) => value === from)),
  )
  const entries: { from: NewValue; text: string; count?: number }[] = $derived([
    ...listed.map(({ value, label, count }) => ({
      from: value,
      text: typeof value === 'number' && Number.isNaN(Number(label)) ? `${value} (${label})` : label,
      count,
    })),
    ...unlisted.map(({ from }) => ({ from, text: String(from) })),
    { from: null, text: 'missing' },
  ])

  function set(from: NewValue, typed: string) {
    const to = readNewValue(typed)
    onchange([...rules.filter((rule) => rule.from !== from), ...(to === undefined ? [] : [{ from, to }])])
  }
</script>

<div class="stack tight">
  {#if search || total > SEARCHED_FROM}<SearchField label="Find a value" bind:value={search} />{/if}
  {#if found.failure}<FailureNotice failure={found.failure} />{/if}
  <ul class="plain-list" aria-label="Values and what they become" aria-busy={found.loading}>
    {#each entries as { from, text, count } (from)}
      <li class="row">
        <span class={['grow', 'truncate', { muted: from === null }]}>{text}</span>
        {#if count !== undefined}<span class="hint">{countOf(count, 'row')}</span>{/if}
        <span class="muted" aria-hidden="true">→</span>
        <input
          class="input"
          aria-label="New value for {text}"
          autocomplete="off"
          value={writeNewValue(rules.find((rule) => rule.from === from)?.to)}
          onchange={(event) => set(from, event.currentTarget.value)}
        />
      </li>
    {/each}
  </ul>
  <p class="hint">
    Type a number, a word, or “missing”.
    {#if total > listed.length}These are the first {listed.length} of {formatCount(total)} values.{/if}
  </p>
</div>

<style>
  ul {
    max-height: 13rem;
    padding: 0.25rem 0.625rem;
    overflow-y: auto;
    border: 1px solid var(--line);
    border-radius: var(--radius);
  }

  li {
    padding-block: 0.125rem;
  }

  .input {
    --control-height: 1.625rem;
    flex: none;
    width: 9rem;
  }
</style>
