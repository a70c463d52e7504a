<script lang="ts">
  import type { Analysis, AnalysisDraft, ProjectState } from '../../src-core/port/project.ts'
  import { describeStep } from '../../src-core/data/steps.ts'
  import type { RoleSuggestions } from '../../src-core/data/suggest.ts'
  import TreatmentDialog from '../data/steps/TreatmentDialog.svelte'
  import StaleCover from '../results/StaleCover.svelte'
  import RunStatus from '../results/RunStatus.svelte'
  import { app } from '../state/app.svelte.ts'
  import { engine } from '../state/connection.ts'
  import { draftOf, editDraft, isUnconfirmed } from '../state/edits.svelte.ts'
  import { runs } from '../state/runs.svelte.ts'
  import { attempt } from '../state/toasts.svelte.ts'
  import Notice from '../ui/Notice.svelte'
  import Workspace from '../ui/Workspace.svelte'
  import AnalysisHeader from './AnalysisHeader.svelte'
  import Checklist from './Checklist.svelte'
  import Setup from './Setup.svelte'
  import AnalysisOutput from './output/AnalysisOutput.svelte'
  import FirstAnswer from './output/FirstAnswer.svelte'
  import ColumnPalette from './roles/ColumnPalette.svelte'
  import { missingRoles } from './roles/roles.ts'

  const { project, analysis, suggested }: { project: ProjectState; analysis: Analysis; suggested?: RoleSuggestions } =
    $props()

  /** A run that ends sooner than this goes straight from the old result to the new. */
  const PATIENCE_MS = 700

  let buildingTreatment = $state(false)
  let isSlow = $state(false)
  const draft = $derived(draftOf(analysis))
  const missing = $derived(missingRoles(draft))
  const run = $derived(runs.of<'test'>(`test:${analysis.id}`))
  const item = $derived(run.saved?.item)
  const busy = $derived(run.busy)
  const soFar = $derived(busy && isSlow ? run.progress?.soFar : undefined)
  const stepFailure = $derived.by(() => {
    if (!project.data.brokenStep) return undefined
    const { index, failure } = project.data.brokenStep
    const problem = `The step “${describeStep(project.steps[index])}” no longer works. ${failure.problem}`
    return { ...failure, problem, remedy: 'Edit or remove it under Data.' }
  })

  $effect(() => {
    isSlow = false
    if (!busy) return
    const timer = setTimeout(() => {
      isSlow = true
    }, PATIENCE_MS)
    return () => clearTimeout(timer)
  })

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
    {#if stepFailure}
      <RunStatus run={{ ...run, failure: stepFailure }} onrun={start}>
        {#snippet remedy()}<button class="button small" onclick={() => (app.place = 'data')}>
            Go to Data
          </button>{/snippet}
      </RunStatus>
    {:else if missing.length === 0}
      <RunStatus run={soFar ? { ...run, stale: false } : run} onrun={start} />
    {/if}
  {/snippet}

  {#if missing.length > 0}
    <Checklist {missing} />
  {:else if soFar}
    <FirstAnswer {soFar} />
  {:else if item}
    <StaleCover stale={run.stale}>
      <AnalysisOutput {analysis} {run} {item} {project} />
    </StaleCover>
  {:else if !run.busy && !run.failure && !stepFailure && !isUnconfirmed(analysis)}
    <Notice>
      This analysis has no result yet.
      {#snippet action()}<button class="button primary" onclick={start}>Run</button>{/snippet}
    </Notice>
  {/if}
</Workspace>

{#if buildingTreatment}
  <TreatmentDialog {project} {analysis} onclose={() => (buildingTreatment = false)} />
{/if}
