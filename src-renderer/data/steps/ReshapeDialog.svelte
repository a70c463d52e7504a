<script lang="ts">
  import { untrack } from 'svelte'
  import type { ColumnInfo, ProjectState } from '../../../src-core/port/project.ts'
  import type { Reshape } from '../../../src-core/data/combine/reshape.ts'
  import type { Step } from '../../../src-core/data/steps.ts'
  import ReshapeFields from './ReshapeFields.svelte'
  import SampleRows from './SampleRows.svelte'
  import StepDialog from './StepDialog.svelte'
  import StepNotes from './StepNotes.svelte'
  import { isEmpty, suggestedReshape } from './reshaping.ts'
  import { stepAt } from './save-step.ts'

  interface Props {
    project: ProjectState
    index?: number
    columns: readonly ColumnInfo[]
    onclose(): void
  }

  const { project, index, columns, onclose }: Props = $props()

  const names = $derived(columns.map(({ name }) => name))
  let settings = $state.raw<Reshape>(untrack(() => stepAt(project, index, 'long') ?? suggestedReshape(names)))
  const step: Step | string = $derived(
    isEmpty(settings) ? 'Tick at least one variable.' : { ...settings, type: 'long' },
  )
</script>

<StepDialog
  title="Reshape wide to long"
  description="Each row becomes one row for each period. The other columns are repeated."
  action="Reshape"
  {project}
  {index}
  {step}
  {onclose}
>
  <ReshapeFields {names} value={settings} onchange={(changed) => (settings = changed)} />
  {#snippet previewed({ notes, sample })}
    <StepNotes {notes} />
    <SampleRows {sample} />
  {/snippet}
</StepDialog>
