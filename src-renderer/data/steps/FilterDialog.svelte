<script lang="ts">
  import { untrack } from 'svelte'
  import type { ProjectState } from '../../../src-core/port/project.ts'
  import { FILTER_TESTS, filterExpression, type FilterTest } from '../../../src-core/data/expression/compose.ts'
  import type { Step } from '../../../src-core/data/steps.ts'
  import NumberField from '../../ui/NumberField.svelte'
  import Segmented from '../../ui/Segmented.svelte'
  import SelectField from '../../ui/SelectField.svelte'
  import TextField from '../../ui/TextField.svelte'
  import ColumnSelect from './ColumnSelect.svelte'
  import ExpressionField from './ExpressionField.svelte'
  import StepDialog from './StepDialog.svelte'
  import ValuePicker from './ValuePicker.svelte'

  const {
    project,
    index,
    column,
    onclose,
  }: { project: ProjectState; index?: number; column?: string; onclose(): void } = $props()

  const WAYS = [
    ['pointing', 'By pointing'],
    ['expression', 'By an expression'],
  ] as const
  const BOUNDS: Partial<Record<FilterTest, string[]>> = {
    '<': ['Value'],
    '<=': ['Value'],
    '>': ['Value'],
    '>=': ['Value'],
    between: ['From', 'To'],
  }

  const existing = untrack(() =>
    project.steps.find((step, at): step is Step & { type: 'filter' } => at === index && step.type === 'filter'),
  )

  let way = $state<(typeof WAYS)[number][0]>(existing ? 'expression' : 'pointing')
  let expression = $state(existing?.expression ?? '')
  let name = $state(untrack(() => column))
  let test = $state<FilterTest>('one-of')
  let ticked = $state<(number | string)[]>([])
  let bounds = $state<(number | string | undefined)[]>([])

  const kind = $derived(project.data.columns.find((other) => other.name === name)?.kind)
  const tests = $derived(
    (Object.entries(FILTER_TESTS) as [FilterTest, string][]).filter(([id]) => kind !== 'text' || !BOUNDS[id]),
  )
  const ticking = $derived(test === 'one-of' || test === 'none-of')
  const boundNames = $derived(BOUNDS[test] ?? [])

  const step = $derived.by((): Step | string => {
    if (way === 'expression') return expression ? { type: 'filter', expression } : 'Write the condition first.'
    if (name === undefined) return 'Choose a column first.'
    const values = ticking ? ticked : boundNames.map((_, at) => bounds.at(at))
    if (ticking && values.length === 0) return 'Tick at least one value.'
    if (!values.every((value) => value !== undefined)) return 'Enter the value to compare with.'
    return { type: 'filter', expression: filterExpression(name, test, values) }
  })

  function chooseColumn(chosen: string | undefined) {
    name = chosen
    ticked = []
    bounds = []
    if (!tests.some(([id]) => id === test)) test = 'one-of'
  }

  function chooseWay(chosen: typeof way) {
    if (typeof step !== 'string' && step.type === 'filter') expression = step.expression
    way = chosen
  }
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
  <Segmented label="How to filter" value={way} options={WAYS} onchange={chooseWay} />
  {#if way === 'expression'}
    <ExpressionField
      label="Keep rows where"
      example="age >= 18 & year < 2000"
      value={expression}
      onchange={(text) => (expression = text)}
    />
  {:else}
    <div class="pair">
      <ColumnSelect label="Keep rows where" columns={project.data.columns} value={name} onchange={chooseColumn} />
      <SelectField label="Condition" value={test} options={tests} onchange={(chosen) => (test = chosen)} />
    </div>
    {#if ticking && name !== undefined}
      {#key name}<ValuePicker label="Values" column={name} {ticked} onchange={(values) => (ticked = values)} />{/key}
    {:else if boundNames.length}
      <div class="pair">
        {#each boundNames as label, at (`${name} ${at}`)}
          {@const bound = bounds.at(at)}
          {#if kind === 'date'}
            <TextField
              {label}
              value={String(bound ?? '')}
              placeholder="2020-12-31"
              onchange={(text) => (bounds[at] = text || undefined)}
            />
          {:else}
            <NumberField
              {label}
              value={typeof bound === 'number' ? bound : undefined}
              onchange={(value) => (bounds[at] = value)}
            />
          {/if}
        {/each}
      </div>
    {/if}
  {/if}
</StepDialog>
