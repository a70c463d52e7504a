<!-- @component A condition on the rows, made by pointing or typed. -->
<script lang="ts">
  import { untrack } from 'svelte'
  import type { ProjectState } from '../../../src-core/port/project.ts'
  import { FILTER_TESTS, filterExpression, type FilterTest } from '../../../src-core/data/expression/compose.ts'
  import NumberField from '../../ui/NumberField.svelte'
  import Segmented from '../../ui/Segmented.svelte'
  import SelectField from '../../ui/SelectField.svelte'
  import TextField from '../../ui/TextField.svelte'
  import ColumnSelect from './ColumnSelect.svelte'
  import ExpressionField from './ExpressionField.svelte'
  import ValuePicker from './ValuePicker.svelte'

  const { project, existing, column }: { project: ProjectState; existing?: string; column?: string } = $props()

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

  let way = $state<(typeof WAYS)[number][0]>(untrack(() => existing) ? 'expression' : 'pointing')
  let expression = $state(untrack(() => existing) ?? '')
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

  /** The condition as it stands, or what it still lacks. */
  export function condition(): { expression: string } | string {
    if (way === 'expression') return expression ? { expression } : 'Write the condition first.'
    if (name === undefined) return 'Choose a column first.'
    const values = ticking ? ticked : boundNames.map((_, at) => bounds.at(at))
    if (ticking && values.length === 0) return 'Tick at least one value.'
    if (!values.every((value) => value !== undefined)) return 'Enter the value to compare with.'
    return { expression: filterExpression(name, test, values) }
  }

  function chooseColumn(chosen: string | undefined) {
    name = chosen
    ticked = []
    bounds = []
    if (!tests.some(([id]) => id === test)) test = 'one-of'
  }

  function chooseWay(chosen: typeof way) {
    const given = condition()
    if (typeof given !== 'string') expression = given.expression
    way = chosen
  }
</script>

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
