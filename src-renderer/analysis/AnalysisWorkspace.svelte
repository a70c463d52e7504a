<script lang="ts">
  import type { Analysis, AnalysisDraft, ProjectState } from '../../src-core/contract/project.ts'
  import type { RoleSuggestions } from '../../src-core/data/suggest.ts'
  import TreatmentDialog from '../data/steps/TreatmentDialog.svelte'
  import Outcome from '../results/Outcome.svelte'
  import RunStatus from '../results/RunStatus.svelte'
  import { app } from '../state/app.svelte.ts'
  import { engine } from '../state/connection.ts'
  import { draftOf, editDraft, isUnconfirmed } from '../state/edits.svelte.ts'
  import { runs } from '../state/runs.svelte.ts'
  import { attempt } from '../state/toasts.svelte.ts'
  import FailureNotice from '../ui/FailureNotice.svelte'
  import Notice from '../ui/Notice.svelte'
  import Workspace from '../ui/Workspace.svelte'
  import AnalysisHeader from './AnalysisHeader.svelte'
  import Checklist from './Checklist.svelte'
  import Setup from './Setup.svelte'
  import AnalysisOutput from './output/AnalysisOutput.svelte'
  import ColumnPalette from './roles/ColumnPalette.svelte'
  import { missingRoles } from './roles/roles.ts'

  const { project, analysis, suggested }: { project: ProjectState; analysis: Analysis; suggested?: RoleSuggestions } =
    $props()

  let buildingTreatment = $state(false)
  const draft = $derived(draftOf(analysis))
  const missing = $derived(missingRoles(draft))
  const run = $derived(runs.of<'test'>(`test:${analysis.id}`))
  const item = $derived(run.saved?.item)
  const brokenStep = $derived(project.data.brokenStep)

  const change = (changes: AnalysisDraft) => void editDraft(analysis, changes)
  const start = () => attempt(() => engine.run(run.id, {}))
</script>

<Workspace settingsLabel="Model" busy={run.busy || isUnconfirmed(analysis)}>
  {#snippet top()}<ColumnPalette columns={project.data.columns} {draft} onchange={change} />{/snippet}
  {#snippet settings()}
    <Setup
      {project}
      {draft}
      result={item?.result}
      {suggested}
      onchange={change}
      ontreatment={() => (buildingTreatment = true)}
    />
  {/snippet}
  {#snippet header()}<AnalysisHeader {project} {analysis} {run} />{/snippet}
  {#snippet status()}
    {#if missing.length === 0}<RunStatus {run} onrun={start} />{/if}
  {/snippet}

  {#if brokenStep}
    <FailureNotice failure={brokenStep.failure}>
      {#snippet action()}<button class="button small" onclick={() => (app.place = 'data')}>Go to Data</button>{/snippet}
    </FailureNotice>
  {:else if run.failure && missing.length === 0}
    <FailureNotice failure={run.failure}>
      {#snippet action()}
        {#if run.failure?.kind !== 'user'}<button class="button small" onclick={start}>Try again</button>{/if}
      {/snippet}
    </FailureNotice>
  {/if}
  {#if missing.length > 0}
    <Checklist {missing} />
  {:else if item}
    <Outcome stale={run.stale}><AnalysisOutput {analysis} {run} {item} simulated={project.data.simulated} /></Outcome>
  {:else if !run.busy && !run.failure && !brokenStep && !isUnconfirmed(analysis)}
    <Notice>
      This analysis has no result yet.
      {#snippet action()}<button class="button primary" onclick={start}>Run</button>{/snippet}
    </Notice>
  {/if}
</Workspace>

{#if buildingTreatment}
  <TreatmentDialog {project} {analysis} onclose={() => (buildingTreatment = false)} />
{/if}
