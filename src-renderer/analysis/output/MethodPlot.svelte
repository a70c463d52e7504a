<!-- @component A plot of one test's draws or p-values, with a choice among the tests that have them. -->
<script lang="ts">
  import type { AnalysisResult } from '../../../src-core/contract/result.ts'
  import { availableTests } from '../../../src-core/report/describe.ts'
  import { type Disclosed, eachMadeFrom } from '../../../src-core/report/disclosure/disclosed.ts'
  import type { ReportItem } from '../../../src-core/report/model.ts'
  import { bootstrapPlot, pCurvePlot } from '../../../src-core/report/plots/index.ts'
  import PlotCard from '../../results/PlotCard.svelte'

  interface Props {
    result: AnalysisResult
    /** The same result as it may leave the window. */
    disclosed: () => Disclosed<ReportItem>
    of: 'histogram' | 'curve'
    stale: boolean
    ondraws?: (method: string) => void
  }

  const { result, disclosed, of, stale, ondraws }: Props = $props()

  let picked = $state<string>()
  const tests = $derived(availableTests(result).filter(([, test]) => test[of]))
  const method = $derived(
    [picked, result.verdict.method, tests.at(0)?.[0]].find((id) => tests.some(([other]) => other === id)),
  )
  const build = $derived(of === 'histogram' ? bootstrapPlot : pCurvePlot)
  const plot = $derived(build(result, method))
  const title = $derived(of === 'histogram' ? 'Distribution under the null' : 'p-value against the null value')

  function exported() {
    const plotsOf = (item: ReportItem) => (item.kind === 'test' ? [build(item.result, method) ?? []].flat() : [])
    return eachMadeFrom(disclosed(), plotsOf).at(0)
  }
</script>

{#if plot && method}
  <PlotCard
    plot={{ ...plot, title }}
    exported={stale ? undefined : exported}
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
