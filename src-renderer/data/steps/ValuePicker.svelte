<!-- @component A column's values, to search and tick. -->
<script lang="ts">
  import type { Snippet } from 'svelte'
  import type { DistinctValue } from '../../../src-core/data/summary.ts'
  import { countOf, formatCount } from '../../../src-core/report/format.ts'
  import { engine } from '../../state/connection.ts'
  import { query } from '../../state/query.svelte.ts'
  import CheckField from '../../ui/CheckField.svelte'
  import FailureNotice from '../../ui/FailureNotice.svelte'
  import SearchField from '../../ui/SearchField.svelte'

  type Value = DistinctValue['value']

  interface Props {
    label: string
    column: string
    ticked: readonly Value[]
    onchange(ticked: Value[]): void
    /** Beside each ticked value. */
    detail?: Snippet<[value: Value, label: string]>
  }

  const { label, column, ticked, onchange, detail }: Props = $props()

  let search = $state('')
  const found = query(
    () => ({ column, search }),
    async (request) => ({
      ...request,
      ...(await engine.distinctValues(request.column, { search: request.search, limit: 300 })),
    }),
  )
  const answer = $derived(found.value?.column === column ? found.value : undefined)
  const listed = $derived(answer?.values ?? [])
  // A ticked value stays in sight when a filter or the limit keeps it off the list.
  const unlisted = $derived(
    answer?.search === '' ? ticked.filter((value) => !listed.some((entry) => entry.value === value)) : [],
  )
  const entries: (Omit<DistinctValue, 'count'> & { count?: number })[] = $derived([
    ...unlisted.map((value) => ({ value, label: String(value) })),
    ...listed,
  ])
</script>

<fieldset class="stack tight">
  <legend class="label">{label} <span class="hint">{formatCount(ticked.length)} ticked</span></legend>
  <SearchField label="Find a value" bind:value={search} />
  {#if found.failure}<FailureNotice failure={found.failure} />{/if}
  <ul class="plain-list" aria-busy={found.loading}>
    {#each entries as { value, label: text, count } (value)}
      {@const checked = ticked.includes(value)}
      <li class="row">
        <div class="grow">
          <CheckField
            label={text}
            {checked}
            onchange={(on) => onchange(on ? [...ticked, value] : ticked.filter((other) => other !== value))}
          />
        </div>
        {#if checked && detail}
          {@render detail(value, text)}
        {:else if count !== undefined}
          <span class="hint">{countOf(count, 'row')}</span>
        {/if}
      </li>
    {:else}
      <li class="hint">{found.loading ? 'Looking…' : 'No value matches.'}</li>
    {/each}
  </ul>
  {#if answer && answer.total > listed.length}
    <p class="hint">The first {listed.length} of {formatCount(answer.total)} values. Search for others.</p>
  {/if}
</fieldset>

<style>
  legend {
    margin-bottom: 0.25rem;
  }

  legend .hint {
    margin-left: 0.25rem;
    font-weight: 400;
  }

  fieldset {
    flex: none;
  }

  ul {
    height: clamp(9.5rem, 24vh, 16rem);
    padding: 0.25rem 0.625rem;
    overflow-y: auto;
    border: 1px solid var(--line);
    border-radius: var(--radius);
  }

  li {
    min-height: 1.75rem;
  }

  li .grow {
    padding-top: 0.25rem;
  }
</style>
