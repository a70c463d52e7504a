<script lang="ts">
  import type { ColumnInfo } from '../../src-core/port/project.ts'
  import type { NumberSummary } from '../../src-core/data/summary.ts'
  import { formatDate } from '../../src-core/data/table.ts'
  import { formatCount, formatShort, typeset } from '../../src-core/report/format.ts'
  import { engine } from '../state/connection.ts'
  import { query } from '../state/query.svelte.ts'
  import FailureNotice from '../ui/FailureNotice.svelte'
  import KindIcon from '../ui/KindIcon.svelte'
  import Notice from '../ui/Notice.svelte'
  import { withoutFlags } from '../ui/without-flags.ts'
  import { KIND_NAMES } from './kinds.ts'

  interface Props {
    column: ColumnInfo
    revision: string
    onkind(): void
    onmerge(): void
  }

  const { column, revision, onkind, onmerge }: Props = $props()

  const answer = query(
    () => [column.name, revision],
    ([name]) => engine.summary(name),
  )
  const summary = $derived(
    answer.value?.name === column.name && answer.value.kind === column.kind ? answer.value : undefined,
  )

  function figures({ mean, sd, min, q1, median, q3, max }: NumberSummary): [string, string][] {
    if (column.kind === 'date')
      return [
        ['Earliest', formatDate(min)],
        ['Median', formatDate(Math.floor(median))],
        ['Latest', formatDate(max)],
      ]
    const named = {
      Mean: mean,
      'Standard deviation': sd,
      Minimum: min,
      'Lower quartile': q1,
      Median: median,
      'Upper quartile': q3,
      Maximum: max,
    }
    return Object.entries(named).flatMap(([name, value]) =>
      value === undefined ? [] : [[name, typeset(Number.isInteger(value) ? String(value) : formatShort(value))]],
    )
  }
</script>

{#snippet lines(entries: [string, string][])}
  <tbody>
    {#each entries as [name, value], index (index)}
      <tr><th scope="row" class="left muted">{name}</th><td>{value}</td></tr>
    {/each}
  </tbody>
{/snippet}

<section class="stack" aria-label="Column summary">
  <h2 class="visually-hidden">{column.name}</h2>
  {#if column.label}<p class="muted">{column.label}</p>{/if}
  <div class="row">
    <span class="badge"><KindIcon kind={column.kind} />{KIND_NAMES[column.kind]}</span>
    <button type="button" class="link" onclick={onkind}>Change kind…</button>
  </div>
  {#if answer.failure}
    <FailureNotice failure={answer.failure} />
  {:else if summary}
    {@const { rows, missing, distinct, numbers, commonest, whyNotNumber, lookAlikes } = summary}
    {#if whyNotNumber}<Notice tone="warn">{whyNotNumber.problem} {withoutFlags(whyNotNumber.remedy)}</Notice>{/if}
    {#if lookAlikes}
      <Notice tone="warn">
        <div class="stack tight">
          <p>These names look alike but count as different: {lookAlikes}.</p>
          <p><button type="button" class="button small" onclick={onmerge}>Merge them</button></p>
        </div>
      </Notice>
    {/if}
    {#if numbers && distinct > commonest.length}
      {@const tallest = Math.max(...numbers.histogram)}
      <div class="histogram" role="img" aria-label="Histogram of {column.name}, from its minimum to its maximum">
        {#each numbers.histogram as count, bin (bin)}<span
            style:height={count ? `max(1px, ${(100 * count) / tallest}%)` : 0}
          ></span>{/each}
      </div>
    {/if}
    <table class="figures" aria-label="Summary of {column.name}">
      {@render lines([
        ['Values', formatCount(rows - missing)],
        ['Missing', formatCount(missing)],
        ['Distinct', formatCount(distinct)],
      ])}
      {#if numbers}{@render lines(figures(numbers))}{/if}
    </table>
    {#if commonest.length && (!numbers || distinct <= commonest.length)}
      <table class="figures" aria-label="Most frequent values">
        <thead>
          <tr>
            <th scope="col" class="left">{distinct > commonest.length ? 'Most frequent' : 'Value'}</th><th scope="col">
              Rows
            </th>
          </tr>
        </thead>
        {@render lines(commonest.map(({ label, count }) => [label, formatCount(count)]))}
      </table>
    {/if}
  {/if}
</section>

<style>
  p,
  .link {
    font-size: var(--text-sm);
  }

  .figures :is(th, td) {
    padding: 0.125rem 0;
  }

  .figures th {
    overflow-wrap: anywhere;
  }

  .histogram {
    display: flex;
    align-items: flex-end;
    gap: 2px;
    height: 3rem;
  }

  .histogram span {
    flex: 1;
    border-radius: 2px 2px 0 0;
    background: var(--accent);
    opacity: 0.75;
  }
</style>
