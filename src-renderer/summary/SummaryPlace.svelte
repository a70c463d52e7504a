<!-- @component Summary statistics and the balance table. They follow every change of their settings. -->
<script lang="ts">
  import Sigma from '@lucide/svelte/icons/sigma'
  import type { ProjectState, RunOptions } from '../../src-core/port/project.ts'
  import LabelsDialog from '../report/LabelsDialog.svelte'
  import RunStatus from '../results/RunStatus.svelte'
  import RunTables from '../results/RunTables.svelte'
  import Reproduce from '../results/Reproduce.svelte'
  import StaleCover from '../results/StaleCover.svelte'
  import TableActions from '../results/TableActions.svelte'
  import { editOptions, optionsOf, startRun } from '../state/run-options.svelte.ts'
  import { runs } from '../state/runs.svelte.ts'
  import Card from '../ui/Card.svelte'
  import EmptyState from '../ui/EmptyState.svelte'
  import Notice from '../ui/Notice.svelte'
  import Workspace from '../ui/Workspace.svelte'
  import SummarySettings from './SummarySettings.svelte'

  const { project }: { project: ProjectState } = $props()

  let labelling = $state(false)
  const run = $derived(runs.of<'describe'>('describe:data'))
  const defaults = $derived({ cluster: project.analyses.find(({ draft }) => draft.cluster?.length)?.draft.cluster })
  const options = $derived(optionsOf(run, defaults))
  const isComplete = $derived(Boolean(options.columns?.length))
  const item = $derived(isComplete ? run.saved?.item : undefined)

  const start = () => startRun(run, defaults)

  function change(changes: RunOptions['describe']) {
    editOptions(run, defaults, changes)
    if (isComplete) void start()
  }
</script>

<Workspace settingsLabel="Summary settings" busy={run.busy}>
  {#snippet settings()}<SummarySettings {project} {options} onchange={change} />{/snippet}
  {#snippet header()}
    <h1 class="grow truncate">Summary and balance</h1>
    {#if item}
      <button
        class="button"
        onclick={() => {
          labelling = true
        }}
      >
        Labels…
      </button>
      <TableActions {run} tables={['summary', 'balance']} prominent />
    {/if}
  {/snippet}
  {#snippet status()}{#if isComplete}<RunStatus {run} onrun={start} />{/if}{/snippet}

  {#if item}
    <StaleCover stale={run.stale || run.failure !== undefined}>
      {#each item.result.warnings as warning, index (index)}<Notice tone="warn">{warning}</Notice>{/each}
      {#if item.result.balance}
        <Card title="Balance"><RunTables {run} kind="balance" terms={['p', 'clusters']} /></Card>
      {/if}
      <Card title="Summary statistics"><RunTables {run} kind="summary" terms={['n']} /></Card>
      <Reproduce {run} {item} />
    </StaleCover>
  {:else if !isComplete}
    <EmptyState
      icon={Sigma}
      title="Tick the columns to describe"
      text="You get their means and spread. Choose groups to compare, such as the arms of a trial, for a balance table."
    />
  {/if}
</Workspace>

{#if labelling && item}<LabelsDialog
    items={[item]}
    onclose={() => {
      labelling = false
    }}
  />{/if}
