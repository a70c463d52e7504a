<script lang="ts">
  import { untrack } from 'svelte'
  import type { ProjectState } from '../../../src-core/port/project.ts'
  import { computedColumn } from '../../../src-core/data/expression/compose.ts'
  import type { Step } from '../../../src-core/data/steps.ts'
  import Segmented from '../../ui/Segmented.svelte'
  import TextField from '../../ui/TextField.svelte'
  import ColumnSelect from './ColumnSelect.svelte'
  import ExpressionField from './ExpressionField.svelte'
  import StepDialog from './StepDialog.svelte'
  import { freeName } from './save-step.ts'

  interface Props {
    project: ProjectState
    index?: number
    /** The column selected in the grid. */
    column?: string
    onsaved(step: Step): void
    onclose(): void
  }

  const { project, index, column, onsaved, onclose }: Props = $props()

  const OPERATIONS = [
    ['log', 'Logarithm'],
    ['square', 'Square'],
    ['interaction', 'Interaction'],
    ['expression', 'Expression'],
  ] as const

  const numbers = $derived(project.data.columns.filter(({ kind }) => kind === 'number'))
  const existing = untrack(() =>
    project.steps.find((step, at): step is Step & { type: 'compute' } => at === index && step.type === 'compute'),
  )

  let operation = $state<(typeof OPERATIONS)[number][0]>(existing ? 'expression' : 'log')
  let first = $state(untrack(() => numbers.find(({ name }) => name === column)?.name))
  let second = $state<string>()
  let expression = $state(existing?.expression ?? '')
  let chosenName = $state(existing?.name ?? '')

  const made = $derived.by(() => {
    if (operation === 'expression') return expression ? { name: 'computed', expression } : undefined
    const columns = operation === 'interaction' ? [first, second] : [first]
    return columns.every((name) => name !== undefined) ? computedColumn(operation, columns) : undefined
  })
  const suggestedName = $derived(made && freeName(project, made.name))
  const step: Step | string = $derived(
    made && suggestedName
      ? { type: 'compute', name: chosenName || suggestedName, expression: made.expression }
      : operation === 'expression'
        ? 'Write the expression first.'
        : 'Choose the columns first.',
  )
</script>

<StepDialog title="Computed column" action="Add column" {project} {index} {step} {onsaved} {onclose}>
  <Segmented
    label="How to compute it"
    value={operation}
    options={OPERATIONS}
    onchange={(chosen) => (operation = chosen)}
  />
  {#if operation === 'expression'}
    <ExpressionField
      label="Expression"
      example="full_time + part_time / 2"
      value={expression}
      onchange={(text) => (expression = text)}
    />
  {:else}
    <div class={{ pair: operation === 'interaction' }}>
      <ColumnSelect label="Of the column" columns={numbers} value={first} onchange={(name) => (first = name)} />
      {#if operation === 'interaction'}<ColumnSelect
          label="Times the column"
          columns={numbers}
          value={second}
          onchange={(name) => (second = name)}
        />{/if}
    </div>
  {/if}
  <TextField label="Name" value={chosenName} placeholder={suggestedName} onchange={(text) => (chosenName = text)} />
</StepDialog>
