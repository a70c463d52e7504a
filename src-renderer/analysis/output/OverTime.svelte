<!-- @component Under the headline of a difference in differences: the two-way estimate, the pre-trend and the raw means. -->
<script lang="ts">
  import ChartLine from '@lucide/svelte/icons/chart-line'
  import type { Snippet } from 'svelte'
  import type { AnalysisResult } from '../../../src-core/contract/result.ts'
  import { effectDecimals } from '../../../src-core/report/describe.ts'
  import { describePreTrend } from '../../../src-core/report/effects.ts'
  import { formatFixed, typeset } from '../../../src-core/report/format.ts'
  import type { Plot } from '../../../src-core/report/model.ts'
  import { sideBySide } from '../../../src-core/report/two-way.ts'

  const { result, means, card }: { result: AnalysisResult; means?: Plot; card: Snippet<[Plot]> } = $props()

  let showsMeans = $state(false)

  const estimates = $derived(sideBySide(result))
  const preTrend = $derived(describePreTrend(result))
  const shown = (value: number) => typeset(formatFixed(value, effectDecimals(result, result)))
</script>

{#if preTrend}<p>{preTrend}</p>{/if}
{#if estimates.length > 0 || means}
  <div class="row wrap beside">
    {#if estimates.length > 0}
      <ul class="plain-list row wrap beside" aria-label="Estimates side by side">
        {#each estimates as { name, estimate } (name)}
          <li><span class="muted">{name}</span> <strong>{shown(estimate)}</strong></li>
        {/each}
      </ul>
    {/if}
    {#if means}
      <button class="link row" aria-expanded={showsMeans} onclick={() => (showsMeans = !showsMeans)}>
        <ChartLine size={14} />Treated and control means
      </button>
    {/if}
  </div>
{/if}
{#if means && showsMeans}{@render card(means)}{/if}

<style>
  .beside {
    gap: 0.25rem 1.5rem;
  }

  .link {
    gap: 0.25rem;
  }
</style>
