<!-- @component The effect by event time or cohort, and what a two-way estimate is made of. -->
<script lang="ts">
  import type { Snippet } from 'svelte'
  import type { AnalysisResult } from '../../../src-core/contract/result.ts'
  import { describeTwoWayWeights } from '../../../src-core/report/estimator-words.ts'
  import { formatPercent } from '../../../src-core/report/format.ts'
  import type { Plot } from '../../../src-core/report/model.ts'
  import RunTables from '../../results/RunTables.svelte'
  import type { Run } from '../../state/runs.svelte.ts'
  import Card from '../../ui/Card.svelte'
  import Disclosure from '../../ui/Disclosure.svelte'

  interface Props {
    run: Run<'test'>
    result: AnalysisResult
    plots: readonly Plot[]
    card: Snippet<[Plot]>
  }

  const { run, result, plots, card }: Props = $props()

  const effects = $derived(plots.find(({ id }) => id === 'event-study' || id === 'cohorts'))
  const decomposition = $derived(plots.find(({ id }) => id === 'decomposition'))
  const { staggered } = $derived(result.diagnostics)
</script>

{#if result.breakdown}
  {#if effects}{@render card(effects)}{/if}
  <Card title={result.breakdown.by === 'cohort' ? 'Each cohort' : 'Each period'}>
    {#if effects}
      <RunTables {run} kind="effects" terms={['estimate', 'se', 'p', 'ci']} />
    {:else}
      <p>{result.breakdown.notes.join(' ')}</p>
    {/if}
  </Card>
{/if}

{#if staggered}
  <Disclosure
    title="What the two-way estimate compares"
    summary={staggered.negativeCells > 0
      ? `${formatPercent(staggered.negativeWeightShare, 1)} of the weight is negative`
      : 'No negative weights'}
    card
  >
    {#if staggered.decomposition}
      {#if decomposition}{@render card(decomposition)}{/if}
      <RunTables {run} kind="decomposition" terms={['estimate']} />
    {:else}
      <p>{describeTwoWayWeights(result)}</p>
      <p class="hint">There is no Goodman-Bacon decomposition. {staggered.noDecomposition}</p>
    {/if}
  </Disclosure>
{/if}
