<script lang="ts">
  import type { Analysis, ProjectState } from '../../../src-core/port/project.ts'
  import type { AnalysisResult } from '../../../src-core/contract/result.ts'
  import { disclose } from '../../../src-core/report/disclosure/disclose.ts'
  import { countOf } from '../../../src-core/report/format.ts'
  import { describeClusterLevel } from '../../../src-core/report/model-words.ts'
  import type { AnalysisItem, Plot } from '../../../src-core/report/model.ts'
  import { analysisPlots, reportPlots } from '../../../src-core/report/plots/index.ts'
  import { startDesignCheck } from '../../reliability/start-check.ts'
  import PlotCard from '../../results/PlotCard.svelte'
  import Reproduce from '../../results/Reproduce.svelte'
  import RunTables from '../../results/RunTables.svelte'
  import TableActions from '../../results/TableActions.svelte'
  import { engine } from '../../state/connection.ts'
  import { draftOf, editDraft, reportLayout } from '../../state/edits.svelte.ts'
  import { save } from '../../state/exports.ts'
  import type { Run } from '../../state/runs.svelte.ts'
  import Card from '../../ui/Card.svelte'
  import Disclosure from '../../ui/Disclosure.svelte'
  import Notice from '../../ui/Notice.svelte'
  import SelectField from '../../ui/SelectField.svelte'
  import Effects from './Effects.svelte'
  import Findings from './Findings.svelte'
  import MethodPlot from './MethodPlot.svelte'
  import OverTime from './OverTime.svelte'
  import PlotTabs from './PlotTabs.svelte'
  import Sample from './Sample.svelte'
  import Subgroups from './Subgroups.svelte'
  import TestsTable from './TestsTable.svelte'
  import Verdict from './Verdict.svelte'
  import Verification from './Verification.svelte'

  const {
    analysis,
    run,
    item,
    project,
  }: { analysis: Analysis; run: Run<'test'>; item: AnalysisItem; project: ProjectState } = $props()

  /** Under one-by-one testing, the coefficient whose tests are shown in place of the joint ones. */
  let picked = $state<string>()
  const whole = $derived(item.result)
  const single = $derived(whole.each?.find(({ param }) => param === picked))
  const result: AnalysisResult = $derived(single ? { ...whole, ...single, each: undefined } : whole)
  const plots = $derived(analysisPlots(result))
  const clusterLevel = $derived(describeClusterLevel(whole))
  const intervals = $derived(plots.find(({ id }) => id === 'intervals'))
  const eventPlot = $derived((single ? analysisPlots(whole) : plots).find(({ id }) => id === 'event-study'))

  /** The result that the plots show, as it may leave the window. */
  function disclosed() {
    const core = run.saved?.core ?? item
    const focus = single && core.result.each?.[whole.each?.indexOf(single) ?? -1]
    return disclose([{ ...core, result: { ...core.result, ...focus } }], reportLayout().spec).items[0]
  }

  function exported(id: string) {
    return run.stale ? undefined : () => reportPlots(disclosed()).find((plot) => plot.id === id)
  }

  const addRecommended = () => editDraft(analysis, { methods: [...(draftOf(analysis).methods ?? []), 'recommended'] })
  const saveDraws = (method: string) => save(() => engine.exportDraws(run.id, method))
</script>

{#snippet card(plot: Plot)}
  {#if plot.id === 'bootstrap'}
    <MethodPlot {result} {disclosed} of="histogram" stale={run.stale} ondraws={single ? undefined : saveDraws} />
  {:else if plot.id === 'p-curve'}
    <MethodPlot {result} {disclosed} of="curve" stale={run.stale} />
  {:else}
    <PlotCard {plot} exported={exported(plot.id)} />
  {/if}
{/snippet}

{#if whole.outcomes}
  <Card title="All outcomes"><RunTables {run} kind="outcomes" terms={['p', 'holm', 'romanoWolf']} /></Card>
{/if}

<Verdict
  result={whole}
  where={item.spec.where}
  simulated={project.data.simulated}
  oncheck={() => startDesignCheck(analysis)}
  onrecommended={addRecommended}
  onslower={(method) => editDraft(analysis, { methods: [...Object.keys(whole.tests), method] })}
>
  {#snippet findings()}
    <Findings
      verdict={whole.verdict}
      draft={draftOf(analysis)}
      columns={project.data.columns}
      disabled={run.stale}
      onchange={(changes) => editDraft(analysis, changes)}
    />
  {/snippet}
  {#snippet details()}<OverTime
      result={whole}
      means={single ? undefined : plots.find(({ id }) => id === 'group-means')}
      {card}
    />{/snippet}
  {#snippet verification()}<Verification {run} {item} />{/snippet}
</Verdict>

{#each whole.warnings as warning, index (index)}<Notice tone="warn">{warning}</Notice>{/each}

<Effects {run} result={whole} {plots} {card} />

{#if clusterLevel}<Card title="Level of clustering"><p>{clusterLevel}</p></Card>{/if}

{#if whole.diagnostics.firstStage}
  <Card title="First stage"><RunTables {run} kind="first-stage" terms={['effectiveF']} /></Card>
{/if}

{#if whole.splitBy !== undefined}<Subgroups {run} result={whole} splitBy={whole.splitBy} />{/if}

{#if whole.each?.length}
  {#if eventPlot}<PlotCard plot={eventPlot} exported={exported(eventPlot.id)} />{/if}
  <Card title="Coefficients one by one">
    <RunTables {run} kind="each" terms={['estimate', 'se', 'p', 'ci']} />
  </Card>
  <SelectField
    label="Show the tests and plots below for"
    value={single?.param}
    options={[[undefined, 'All coefficients at once'], ...whole.each.map(({ param }) => [param, param] as const)]}
    onchange={(param) => (picked = param)}
  />
{/if}

{#if whole.micro}
  <Card title="Rows beside cell means">
    <RunTables {run} kind="aggregate" terms={['estimate', 'se', 'p', 'gStar']} />
  </Card>
{/if}

{#if intervals}{@render card(intervals)}{/if}

<Card title="All tests">
  {#snippet actions()}<TableActions {run} tables={[single ? 'each' : 'tests']} />{/snippet}
  <TestsTable {result} />
</Card>

<PlotTabs {plots} {card} />

<Disclosure title="Coefficients" summary={countOf(whole.coefficients.length, 'coefficient')} card>
  <RunTables {run} kind="coefficients" terms={['estimate', 'se', 'statistic', 'p', 'ci']} />
</Disclosure>
<Disclosure title="Cluster diagnostics" summary="Size, leverage and influence of each cluster" card>
  <RunTables {run} kind="clusters" terms={['leverage', 'partialLeverage', 'estimateWithout']} />
</Disclosure>
<Sample {result} />
<Reproduce {run} {item} />
