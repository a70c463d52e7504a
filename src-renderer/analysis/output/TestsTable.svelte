<!-- @component Every test, by family. Unlike the exported table, each name in it opens an explanation. -->
<script lang="ts">
  import Star from '@lucide/svelte/icons/star'
  import type { AnalysisResult, TestValues } from '../../../src-core/contract/result.ts'
  import {
    availableTests,
    describeDraws,
    effectDecimals,
    groupByMessage,
    isJoint,
  } from '../../../src-core/report/describe.ts'
  import {
    formatDf,
    formatFixed,
    formatP,
    formatPercent,
    formatPPrecision,
    formatSet,
    typeset,
  } from '../../../src-core/report/format.ts'
  import type { GlossaryKey } from '../../../src-core/report/glossary.ts'
  import { FAMILIES } from '../../results/families.ts'
  import MethodName from '../../results/MethodName.svelte'
  import Term from '../../results/Term.svelte'
  import { catalogue } from '../../state/connection.ts'
  import ScrollArea from '../../ui/ScrollArea.svelte'

  const { result }: { result: AnalysisResult } = $props()

  interface Column {
    readonly key: GlossaryKey
    readonly name: string
    text(test: TestValues): string
    /** Small print under the figure. */
    detail?(test: TestValues): string
  }

  /** Only an enormous interval, or one in pieces, is this long. It may wrap, so as not to widen the table. */
  const LONG_FIGURE = 20

  const tests = $derived(availableTests(result).map(([, test]) => test))
  const decimals = $derived(effectDecimals(result, result))
  const fixed = (value: number | undefined, places: number) => (value === undefined ? '' : formatFixed(value, places))
  const allColumns: Column[] = $derived([
    { key: 'se', name: 'Std. error', text: ({ se }) => fixed(se, decimals) },
    {
      key: 'statistic',
      name: isJoint(result) ? 'F' : 't',
      text: ({ se, statistic }) => (se !== undefined || isJoint(result) ? fixed(statistic, 2) : ''),
    },
    { key: 'df', name: 'df', text: formatDf },
    { key: 'p', name: 'p-value', text: (test) => formatP(test), detail: formatPPrecision },
    {
      key: 'ci',
      name: `${formatPercent(result.level)} interval`,
      text: ({ ci }) => (ci ? formatSet(ci, decimals) : ''),
      detail: ({ estimate }) => (estimate === undefined ? '' : `own estimate ${formatFixed(estimate, decimals)}`),
    },
  ])
  const columns = $derived(allColumns.filter(({ text, detail }) => tests.some((test) => text(test) || detail?.(test))))

  const familyOf = (id: string) => catalogue.methods.find((method) => method.id === id)?.family
  const groups = $derived(
    FAMILIES.map(({ family, name }) => ({
      name,
      rows: Object.entries(result.tests).filter(([id]) => familyOf(id) === family),
    })),
  )
  const notes = $derived([
    ...groupByMessage(tests.map((test) => [test.label, describeDraws(test)])),
    ...groupByMessage(tests.flatMap(({ label, notes = [] }) => notes.map((note) => [label, note] as const))),
  ])
</script>

<ScrollArea label="Table of tests">
  <table class="figures" aria-label="Tests of {result.param}">
    <thead>
      <tr>
        <th scope="col" class="left">Test</th>
        {#each columns as { key, name } (key)}
          <th scope="col"><Term of={key} text={name} /></th>
          {#if key === 'p'}<td class="beside"></td>{/if}
        {/each}
      </tr>
    </thead>
    {#each groups.filter(({ rows }) => rows.length) as { name, rows } (name)}
      <tbody>
        <tr class="family"><th scope="rowgroup" class="left hint" colspan={columns.length + 2}>{name}</th></tr>
        {#each rows as [id, test] (id)}
          {@const recommended = id === result.verdict.method}
          <tr class={{ recommended }}>
            <th scope="row" class="left">
              <MethodName {id} label={test.label} />
              {#if recommended}<span class="mark"><Star size={10} fill="currentColor" />Recommended</span>{/if}
            </th>
            {#if 'unavailable' in test}
              <td class="left hint" colspan={columns.length + 1}>Not available. {test.unavailable}</td>
            {:else}
              {#each columns as { key, text, detail } (key)}
                <td class={[key, { long: text(test).length > LONG_FIGURE }]}>
                  {typeset(text(test))}
                  {#if detail?.(test)}<span class="detail">{typeset(detail(test))}</span>{/if}
                </td>
                {#if key === 'p'}<td class="beside hint">{detail?.(test)}</td>{/if}
              {/each}
            {/if}
          </tr>
        {/each}
      </tbody>
    {/each}
  </table>
</ScrollArea>
<div class="hint notes">
  {#if tests.some(({ pSe }) => pSe)}<Term of="pSe" text="± is the simulation error." />{/if}
  {#if tests.some(({ enumerated }) => enumerated)}<Term of="pInterval" text="Fractions are exact." />{/if}
  {#each notes as note (note)}<p>{note}</p>{/each}
</div>

<style>
  .figures :is(th, td) {
    vertical-align: top;
  }

  .figures .long {
    white-space: normal;
  }

  @container (max-width: 36rem) {
    .figures :is(th, td) {
      padding-inline: 0.3125rem;
      font-size: var(--text-xs);
    }
  }

  .figures .family th {
    padding-block: 0.5rem 0;
    font-weight: 600;
  }

  .figures .family:hover {
    background: none;
  }

  .figures tr.recommended {
    background: var(--accent-soft);
  }

  .recommended :is(th, td) {
    font-weight: 600;
  }

  .mark {
    display: flex;
    align-items: center;
    gap: 0.25rem;
    color: var(--accent);
    font-size: 0.6875rem;
    font-weight: 500;
  }

  .detail {
    display: block;
    color: var(--muted);
    font-size: 0.6875rem;
    font-weight: 400;
    line-height: 1.2;
  }

  .figures .beside {
    display: none;
    padding-left: 0;
    font-weight: 400;
    line-height: 1.625;
    text-align: left;
  }

  /* With room to spare, every row fits on one line. */
  @container (min-width: 44rem) {
    .figures .beside {
      display: table-cell;
    }

    .p .detail {
      display: none;
    }

    .mark {
      display: inline-flex;
      margin-left: 0.375rem;
    }
  }

  .notes p {
    margin-top: 0.25rem;
  }
</style>
