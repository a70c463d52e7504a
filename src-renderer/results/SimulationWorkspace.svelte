<!-- @component A simulation's settings, its Run button, and its charts as they fill in. -->
<script lang="ts">
  import Play from '@lucide/svelte/icons/play'
  import type { Snippet } from 'svelte'
  import { disclose } from '../../src-core/report/disclosure/disclose.ts'
  import { experimentPlots, reportPlots, simulationPlots } from '../../src-core/report/plots/index.ts'
  import { reportLayout } from '../state/edits.svelte.ts'
  import { hasEditedOptions } from '../state/run-options.svelte.ts'
  import type { Run } from '../state/runs.svelte.ts'
  import Card from '../ui/Card.svelte'
  import SelectField from '../ui/SelectField.svelte'
  import Workspace from '../ui/Workspace.svelte'
  import StaleCover from './StaleCover.svelte'
  import PlotCard from './PlotCard.svelte'
  import Reproduce from './Reproduce.svelte'
  import RunStatus from './RunStatus.svelte'
  import RunTables from './RunTables.svelte'
  import SimulationSummary from './SimulationSummary.svelte'
  import TableActions from './TableActions.svelte'

  interface Props {
    title: string
    run: Run
    runLabel: string
    onrun(): unknown
    tabs: Snippet
    settings: Snippet
    /** Beside the Run button. */
    footer?: Snippet
    /** Above the results, whether or not there are any. */
    intro?: Snippet
    empty?: Snippet
  }

  const { title, run: given, runLabel, onrun, tabs, settings, footer, intro, empty }: Props = $props()

  /** Beyond this many, the plots are shown one at a time, so that the table stays within reach. */
  const MAX_PLOTS = 3

  let panel = $state<string>()
  const run = $derived({ ...given, stale: given.stale || hasEditedOptions(given) })
  const item = $derived(run.saved?.item)
  const partial = $derived(run.progress?.partial)
  const result = $derived(partial ?? (item?.kind === 'test' || item?.kind === 'describe' ? undefined : item?.result))
  const plots = $derived(
    !result ? [] : result.kind === 'experiment' ? experimentPlots(result) : simulationPlots(result),
  )

  const shown = $derived(plots.length > MAX_PLOTS ? [plots.find(({ id }) => id === panel) ?? plots[0]] : plots)

  function exported(id: string) {
    const core = run.saved?.core
    return core && !partial && !run.stale
      ? () => reportPlots(disclose([core], reportLayout().spec).items[0]).find((plot) => plot.id === id)
      : undefined
  }
</script>

<Workspace settingsLabel="Settings" top={tabs} {settings} busy={run.busy} onsubmit={onrun}>
  {#snippet bottom()}
    {@render footer?.()}
    <button class="button primary large"><Play size={14} />{runLabel}</button>
  {/snippet}
  {#snippet header()}
    <h1 class="truncate grow">{title}</h1>
    <TableActions {run} tables={['rejection']} prominent />
  {/snippet}
  {#snippet status()}<RunStatus {run} {onrun} />{/snippet}

  {@render intro?.()}
  {#if result}
    <StaleCover stale={run.stale && !partial}>
      {#if result.kind !== 'experiment'}<SimulationSummary {result} unfinished={partial !== undefined} />{/if}
      {#if plots.length > MAX_PLOTS}
        <SelectField
          label="Panel"
          value={shown[0].id}
          options={plots.map(({ id, title }) => [id, title])}
          onchange={(id) => (panel = id)}
        />
      {/if}
      {#each shown as plot (plot.id)}<PlotCard {plot} exported={exported(plot.id)} />{/each}
      {#if item && !partial}
        <Card title={item.kind === 'experiment' ? 'Our figures beside the printed ones' : 'Rejection rates'}>
          <RunTables
            {run}
            kind="rejection"
            terms={item.kind === 'check' && item.result.power
              ? ['rejectionRate', 'monteCarloError', 'power', 'detectable']
              : ['rejectionRate', 'monteCarloError']}
          />
        </Card>
        <Reproduce {run} {item} />
      {/if}
    </StaleCover>
  {:else}
    {@render empty?.()}
  {/if}
</Workspace>
