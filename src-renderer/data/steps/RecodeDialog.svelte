<script lang="ts">
  import Trash from '@lucide/svelte/icons/trash'
  import { untrack } from 'svelte'
  import type { Step } from '../../../src-core/data/steps.ts'
  import IconButton from '../../ui/IconButton.svelte'
  import NumberField from '../../ui/NumberField.svelte'
  import Segmented from '../../ui/Segmented.svelte'
  import TextField from '../../ui/TextField.svelte'
  import ColumnSelect from './ColumnSelect.svelte'
  import RecodeValues from './RecodeValues.svelte'
  import StepDialog from './StepDialog.svelte'
  import { readNewValue, writeNewValue, type NewValue } from './new-value.ts'
  import { freeName, stepAt, type NewColumnProps } from './save-step.ts'

  const { project, index, columns, chosen, onsaved, onclose }: NewColumnProps = $props()

  const WAYS = [
    ['values', 'Value by value'],
    ['ranges', 'By ranges'],
  ] as const

  const existing = untrack(() => stepAt(project, index, 'recode'))

  let column = $state(existing?.column ?? untrack(() => chosen))
  let way = $state<(typeof WAYS)[number][0]>(existing?.ranges.length ? 'ranges' : 'values')
  let values = $state.raw(existing?.values ?? [])
  let ranges = $state<{ least?: number; below?: number; to?: NewValue }[]>(
    existing?.ranges.length ? existing.ranges : [{}, {}],
  )
  let others = $state(existing?.others)
  let name = $state(existing?.name ?? '')

  const isNumeric = $derived(columns.find((other) => other.name === column)?.kind === 'number')
  const byRanges = $derived(isNumeric && way === 'ranges')
  const suggestedName = $derived(column && freeName(project, `${column}_recoded`))
  const step = $derived.by((): Step | string => {
    if (column === undefined || !suggestedName) return 'Choose the column to recode.'
    const begun = byRanges ? ranges.filter((range) => Object.values(range).some((part) => part !== undefined)) : []
    const whole = begun.flatMap(({ least, below, to }) => (to === undefined ? [] : [{ least, below, to }]))
    if (whole.length < begun.length) return 'Give each range its new value.'
    if ((byRanges ? whole : values).length === 0) return 'Type at least one new value.'
    return {
      type: 'recode',
      name: name || suggestedName,
      column,
      values: byRanges ? [] : values,
      ranges: whole,
      others,
    }
  })

  function chooseColumn(name: string | undefined) {
    column = name
    values = []
  }
</script>

<StepDialog
  title="Recode values"
  description="A new column, with other values in place of some. The original stays."
  action="Add column"
  {project}
  {index}
  {step}
  {onsaved}
  {onclose}
>
  <ColumnSelect label="Recode" {columns} value={column} onchange={chooseColumn} />
  {#if isNumeric}<Segmented label="How to recode" value={way} options={WAYS} onchange={(how) => (way = how)} />{/if}
  {#if byRanges}
    <div class="stack tight">
      {#each ranges as range, place (range)}
        <div class="range" role="group" aria-label="Range {place + 1}">
          <NumberField label="From" placeholder="lowest" value={range.least} onchange={(at) => (range.least = at)} />
          <NumberField
            label="To just below"
            placeholder="no limit"
            value={range.below}
            onchange={(at) => (range.below = at)}
          />
          <TextField
            label="Becomes"
            value={writeNewValue(range.to)}
            onchange={(text) => (range.to = readNewValue(text))}
          />
          <IconButton icon={Trash} label="Remove range {place + 1}" onclick={() => ranges.splice(place, 1)} />
        </div>
      {/each}
      <p>
        <button type="button" class="link" onclick={() => ranges.push({ least: ranges.at(-1)?.below })}>
          Add a range
        </button>
      </p>
    </div>
  {:else if column !== undefined}
    {#key column}<RecodeValues {column} rules={values} onchange={(rules) => (values = rules)} />{/key}
  {/if}
  <div class="pair">
    <TextField
      label="All other values become"
      placeholder="They stay as they are"
      value={writeNewValue(others)}
      onchange={(text) => (others = readNewValue(text))}
    />
    <TextField label="Name" value={name} placeholder={suggestedName} onchange={(text) => (name = text)} />
  </div>
</StepDialog>

<style>
  .range {
    display: grid;
    grid-template-columns: repeat(3, minmax(0, 1fr)) auto;
    align-items: end;
    gap: 0.5rem;
  }
</style>
