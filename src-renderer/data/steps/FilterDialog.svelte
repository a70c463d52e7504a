<script lang="ts">
  import type { ProjectState } from '../../../src-core/port/project.ts'
  import type { Step } from '../../../src-core/data/steps.ts'
  import ConditionFields from './ConditionFields.svelte'
  import StepDialog from './StepDialog.svelte'

  const {
    project,
    index,
    column,
    onclose,
  }: { project: ProjectState; index?: number; column?: string; onclose(): void } = $props()

  let fields = $state<ConditionFields>()
  const existing = $derived(
    project.steps.find((step, at): step is Step & { type: 'filter' } => at === index && step.type === 'filter'),
  )
  const step = $derived.by((): Step | string => {
    const condition = fields?.condition() ?? ''
    return typeof condition === 'string' ? condition : { type: 'filter', ...condition }
  })
</script>

<StepDialog
  title="Filter rows"
  description="Every analysis uses only the rows that pass. No row is deleted."
  action="Add filter"
  {project}
  {index}
  {step}
  {onclose}
>
  <ConditionFields bind:this={fields} {project} {column} existing={existing?.expression} />
</StepDialog>
