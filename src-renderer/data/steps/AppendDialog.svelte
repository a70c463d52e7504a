<script lang="ts">
  import { untrack } from 'svelte'
  import type { AddedTable, ProjectState } from '../../../src-core/port/project.ts'
  import type { Step } from '../../../src-core/data/steps.ts'
  import { engine } from '../../state/connection.ts'
  import { query } from '../../state/query.svelte.ts'
  import CheckField from '../../ui/CheckField.svelte'
  import ColumnSelect from './ColumnSelect.svelte'
  import FurtherFile from './FurtherFile.svelte'
  import StepDialog from './StepDialog.svelte'
  import StepNotes from './StepNotes.svelte'
  import { freeName, placeForAppend, stepAt } from './save-step.ts'

  interface Props {
    project: ProjectState
    index?: number
    /** The file of a new step. */
    chosen?: AddedTable
    onclose(): void
  }

  const { project, index, chosen, onclose }: Props = $props()

  const MOST_PAIRED = 30

  const existing = untrack(() => stepAt(project, index, 'append'))
  const place = untrack(() => index ?? placeForAppend(project.steps, chosen?.columns ?? []))
  const before = untrack(() => project.steps.slice(0, place).filter((step) => step.type === 'append'))
  const earlierOrigin = before.at(-1)?.origin
  const origin = untrack(() => ({
    name: (existing?.origin ?? earlierOrigin)?.name ?? freeName(project, 'file'),
    earlier: [project.data.fileName, ...before.map(({ file }) => file)].join(', '),
  }))

  let table = $state.raw(untrack(() => chosen ?? project.data.added.find(({ id }) => id === existing?.table)))
  let chosenPairs = $state.raw(existing?.pairs ?? [])
  let namesFiles = $state((existing ? existing.origin : earlierOrigin) !== undefined)

  const own = query(
    () => place,
    (at) => engine.columnsBefore(at),
  )
  const theirs = $derived(table?.columns ?? [])
  const ownNames = $derived(new Set(own.value?.map(({ name }) => name)))
  const theirNames = $derived(new Set(theirs.map(({ name }) => name)))
  const onlyOwn = $derived((own.value ?? []).filter(({ name }) => !theirNames.has(name) && name !== origin.name))
  const onlyTheirs = $derived(onlyOwn.length > 0 ? theirs.filter(({ name }) => !ownNames.has(name)) : [])
  const pairs = $derived(chosenPairs.filter(({ other }) => theirNames.has(other)))
  const step: Step | string = $derived(
    table
      ? { type: 'append', table: table.id, file: table.fileName, pairs, origin: namesFiles ? origin : undefined }
      : 'Choose the file again.',
  )

  function pair(other: string, column: string | undefined) {
    chosenPairs = [...pairs.filter((one) => one.other !== other), ...(column === undefined ? [] : [{ column, other }])]
  }
</script>

<StepDialog
  title="Append a file"
  description="Adds the file's rows below yours, matching columns by name. Your other steps then apply to them too."
  action="Append"
  {project}
  {index}
  {place}
  {step}
  {onclose}
>
  <FurtherFile use="append" {table} onchange={(other) => (table = other)} />
  {#if onlyTheirs.length > 0}
    <div class="pair">
      {#each onlyTheirs.slice(0, MOST_PAIRED) as { name } (name)}
        <ColumnSelect
          label="The file's “{name}” goes under"
          none="A new column"
          columns={onlyOwn}
          value={pairs.find(({ other }) => other === name)?.column}
          onchange={(column) => pair(name, column)}
        />
      {/each}
    </div>
  {/if}
  <CheckField
    label="Add a column, “{origin.name}”, that names each row's file"
    checked={namesFiles}
    onchange={(on) => (namesFiles = on)}
  />
  {#snippet previewed({ notes })}<StepNotes {notes} />{/snippet}
</StepDialog>
