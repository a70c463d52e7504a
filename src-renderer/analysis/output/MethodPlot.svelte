<!-- @component A plot of one test's draws or p-values, with a choice among the tests that have them. -->
<script lang="ts">
  import type { AnalysisResult } from '../../../src-core/contract/result.ts'
  import { availableTests } from '../../../src-core/report/describe.ts'
  import { bootstrapPlot, pCurvePlot } from '../../../src-core/report/plots/index.ts'
  import PlotCard from '../../results/PlotCard.svelte'

  interface Props {
    result: AnalysisResult
    of: 'histogram' | 'curve'
    stale: boolean
    ondraws?: (method: string) => void
  }

  const { result, of, stale, ondraws }: Props = $props()

  let picked = $state<string>()
  const tests = $derived(availableTests(result).filter(([, test]) => test[of]))
  const method = $derived(
    [picked, result.verdict.method, tests.at(0)?.[0]].find((id) => tests.some(([other]) => other === id)),
  )
  const plot = $derived((of === 'histogram' ? bootstrapPlot : pCurvePlot)(result, method))
  const title = $derived(of === 'histogram' ? 'Distribution under the null' : 'p-value against the null value')
</script>

{#if plot && method}
  <PlotCard
    plot={{ ...plot, title }}
    exported={stale ? undefined : () => plot}
    moreItems={ondraws && [{ label: 'All draws', detail: '.csv', separated: true, run: () => ondraws(method) }]}
  >
    <select
      class="input"
      aria-label="Test shown"
      value={method}
      onchange={(event) => (picked = event.currentTarget.value)}
    >
      {#each tests as [id, { label }] (id)}<option value={id}>{label}</option>{/each}
    </select>
  </PlotCard>
{/if}

<style>
  select {
    --control-height: 1.75rem;
    align-self: flex-start;
    width: auto;
    max-width: 100%;
    margin-top: auto;
  }
</style>
