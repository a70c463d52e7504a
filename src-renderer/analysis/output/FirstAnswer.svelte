<!-- @component The estimate and the tests that are done, while the slower ones run. -->
<script lang="ts">
  import Star from '@lucide/svelte/icons/star'
  import type { TestsSoFar } from '../../../src-core/port/tests-so-far.ts'
  import {
    decimalsFor,
    formatFixed,
    formatP,
    formatPercent,
    formatSet,
    typeset,
  } from '../../../src-core/report/format.ts'
  import MethodName from '../../results/MethodName.svelte'
  import Term from '../../results/Term.svelte'
  import { catalogue } from '../../state/connection.ts'
  import Notice from '../../ui/Notice.svelte'
  import ScrollArea from '../../ui/ScrollArea.svelte'

  const { soFar }: { soFar: TestsSoFar } = $props()

  const { estimate, tests, verdict, waiting } = $derived(soFar)
  const usualError = $derived(tests.cv1 && !('unavailable' in tests.cv1) ? tests.cv1.se : undefined)
  const decimals = $derived(decimalsFor(usualError ?? estimate))
  const rows = $derived(catalogue.methods.filter(({ id }) => id in tests || waiting.includes(id)))
</script>

<section class="card stack" aria-label="Results so far">
  {#each verdict.findings ?? [] as { message }, index (index)}<Notice tone="warn">{message}</Notice>{/each}
  <h2>{estimate === undefined ? 'Joint effect' : `Effect of ${soFar.param}`} on {soFar.outcome}</h2>
  {#if estimate !== undefined}
    <dl>
      <dt class="hint"><Term of="estimate" /></dt>
      <dd>{typeset(formatFixed(estimate, decimals))}</dd>
    </dl>
  {/if}
  <ScrollArea label="Table of the tests so far">
    <table class="figures">
      <thead>
        <tr>
          <th scope="col" class="left">Test</th>
          <th scope="col"><Term of="p" /></th>
          <th scope="col"><Term of="ci" text="{formatPercent(soFar.level)} interval" /></th>
        </tr>
      </thead>
      <tbody>
        {#each rows as { id, label } (id)}
          {@const test = tests[id]}
          <tr>
            <th scope="row" class="left">
              <MethodName {id} {label} />
              {#if id === verdict.method}<span class="star">
                  <Star size={10} fill="currentColor" /> Recommended
                </span>{/if}
            </th>
            {#if !(id in tests)}
              <td class="hint" colspan="2">{id === waiting[0] ? 'Running…' : 'Waiting'}</td>
            {:else if 'unavailable' in test}
              <td class="hint" colspan="2">Not available</td>
            {:else}
              <td>{typeset(formatP(test))}</td>
              <td>{test.ci ? typeset(formatSet(test.ci, decimals)) : ''}</td>
            {/if}
          </tr>
        {/each}
      </tbody>
    </table>
  </ScrollArea>
  <p class="hint">The verdict, plots and exports follow when the last test is done.</p>
</section>

<style>
  dd {
    font-size: var(--text-2xl);
    font-weight: 600;
  }

  .star {
    margin-left: 0.375rem;
    color: var(--accent);
    font-size: var(--text-xs);
    white-space: nowrap;
  }
</style>
