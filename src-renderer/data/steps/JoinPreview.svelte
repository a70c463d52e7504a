<!-- @component How many rows a join matches, and which keys it does not. -->
<script lang="ts">
  import { lookAlikeAdvice, type JoinReport, type Unmatched } from '../../../src-core/data/combine/join-report.ts'
  import { countOf, formatCount } from '../../../src-core/report/format.ts'
  import Notice from '../../ui/Notice.svelte'
  import { withoutFlags } from '../../ui/without-flags.ts'

  const { report, file }: { report: JoinReport; file: string } = $props()

  const { rows, matched, unmatched, unused, lookAlikes, remarks } = $derived(report)
</script>

{#snippet keyList(title: string, { rows: count, keys, listed, withoutKey }: Unmatched)}
  {#if count > 0}
    <div class="stack tight">
      <h3 class="label">{title}</h3>
      <!-- svelte-ignore a11y_no_noninteractive_tabindex (the keyboard scrolls only what can take the focus) -->
      <ul class="plain-list" aria-label={title} tabindex="0">
        {#each listed as entry, place (place)}
          <li class="row">
            <span class="grow">{entry.key}</span><span class="hint">{countOf(entry.rows, 'row')}</span>
          </li>
        {/each}
        {#if keys > listed.length}<li class="hint">and {formatCount(keys - listed.length)} more</li>{/if}
        {#if withoutKey > 0}
          <li class="row">
            <span class="grow">A key is missing</span><span class="hint">{countOf(withoutKey, 'row')}</span>
          </li>
        {/if}
      </ul>
    </div>
  {/if}
{/snippet}

<Notice tone={unmatched.rows > 0 ? 'warn' : 'accent'}>
  <div class="stack tight">
    {#if unmatched.rows === 0}
      <p><strong>All {countOf(rows, 'row')} match.</strong></p>
    {:else}
      <p>
        <strong>{formatCount(matched)} of {countOf(rows, 'row')} match.</strong>
        The rest stay, with the new columns missing, so a model that uses those columns leaves them out.
      </p>
    {/if}
    {#if lookAlikes.length > 0}<p>{withoutFlags(lookAlikeAdvice(lookAlikes))}</p>{/if}
    {#each remarks as remark, place (place)}<p>{remark}</p>{/each}
  </div>
</Notice>
{#if unmatched.rows + unused.rows > 0}
  <div class={{ pair: unmatched.rows > 0 && unused.rows > 0 }}>
    {@render keyList('Only in your data', unmatched)}
    {@render keyList(`Only in ${file}, and not used`, unused)}
  </div>
{/if}

<style>
  ul {
    max-height: 7.5rem;
    padding: 0.25rem 0.625rem;
    overflow-y: auto;
    border: 1px solid var(--line);
    border-radius: var(--radius);
    font-size: var(--text-sm);
    overflow-wrap: anywhere;
  }

  .hint {
    flex: none;
  }
</style>
