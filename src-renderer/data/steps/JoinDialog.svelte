<script lang="ts">
  import Trash from '@lucide/svelte/icons/trash'
  import { untrack } from 'svelte'
  import type { AddedTable, ColumnInfo, ProjectState } from '../../../src-core/port/project.ts'
  import { setsToOffer, wideSets } from '../../../src-core/data/combine/wide.ts'
  import { describeStep, type Step } from '../../../src-core/data/steps.ts'
  import CheckField from '../../ui/CheckField.svelte'
  import Disclosure from '../../ui/Disclosure.svelte'
  import IconButton from '../../ui/IconButton.svelte'
  import ColumnSelect from './ColumnSelect.svelte'
  import FurtherFile from './FurtherFile.svelte'
  import JoinPreview from './JoinPreview.svelte'
  import ReshapeFields from './ReshapeFields.svelte'
  import StepDialog from './StepDialog.svelte'
  import { keyColumns, suggestedKeys, type KeyChoice } from './join-keys.ts'
  import { isEmpty, suggestedReshape } from './reshaping.ts'
  import { stepAt } from './save-step.ts'

  interface Props {
    project: ProjectState
    index?: number
    columns: readonly ColumnInfo[]
    /** The file of a new join. */
    chosen?: AddedTable
    onclose(): void
  }

  const { project, index, columns, chosen, onclose }: Props = $props()

  const existing = untrack(() => stepAt(project, index, 'join'))

  let table = $state.raw(untrack(() => chosen ?? project.data.added.find(({ id }) => id === existing?.table)))
  const names = $derived(table?.columns.map(({ name }) => name) ?? [])
  /** A wide file is reshaped unasked only if the data have its periods to match. */
  const usualReshape = () => {
    const suggested = suggestedReshape(names)
    const fits = setsToOffer(names).length > 0 && columns.some(({ name }) => name.toLowerCase() === suggested.name)
    return fits ? suggested : undefined
  }
  let long = $state.raw(existing ? existing.long : untrack(usualReshape))
  // Folded where the names say it all, so that the preview stays in view.
  let showsReshape = $state(untrack(() => !long || long.bare !== undefined))
  let chosenKeys = $state.raw<readonly KeyChoice[] | undefined>(existing?.on)
  let lookAlikes = $state(existing?.lookAlikes ?? false)

  const others = $derived(keyColumns(table?.columns ?? [], long))
  const keys = $derived(chosenKeys ?? suggestedKeys(columns, others))
  const step = $derived.by((): Step | string => {
    if (!table) return 'Choose the file again.'
    if (long && isEmpty(long)) return 'Tick at least one variable to reshape.'
    const on = keys.flatMap(({ column, other }) =>
      column === undefined || other === undefined ? [] : [{ column, other }],
    )
    if (on.length < keys.length) return 'Choose both columns of each key.'
    return { type: 'join', table: table.id, file: table.fileName, on, lookAlikes, long }
  })

  function setKey(place: number, key: KeyChoice) {
    const twin = others.find(({ name }) => name === key.column)?.name
    chosenKeys = keys.with(place, { column: key.column, other: key.other ?? twin })
  }
</script>

<StepDialog
  title="Join a file"
  description="Adds the file's columns to the rows that have the same keys. No row is added or dropped."
  action="Join"
  {project}
  {index}
  {step}
  {onclose}
>
  <FurtherFile use="join" {table} onchange={(other) => (table = other)} />
  {#if long || wideSets(names).length > 0}
    <CheckField
      label="This file has a column for each period: reshape it first"
      checked={long !== undefined}
      onchange={(on) => (long = on ? suggestedReshape(names) : undefined)}
    />
    {#if long}
      <Disclosure title="How it is reshaped" summary={describeStep({ ...long, type: 'long' })} bind:open={showsReshape}>
        <ReshapeFields {names} value={long} onchange={(changed) => (long = changed)} />
      </Disclosure>
    {/if}
  {/if}
  <div class="stack tight">
    {#each keys as key, place (place)}
      <div class="key" role="group" aria-label="Key {place + 1}">
        <ColumnSelect
          label={place === 0 ? 'Match your column' : 'And your column'}
          {columns}
          value={key.column}
          onchange={(column) => setKey(place, { ...key, column })}
        />
        <ColumnSelect
          label="With the file's column"
          columns={others}
          value={key.other}
          onchange={(other) => setKey(place, { ...key, other })}
        />
        {#if keys.length > 1}
          <IconButton
            icon={Trash}
            label="Remove key {place + 1}"
            onclick={() => (chosenKeys = keys.toSpliced(place, 1))}
          />
        {/if}
      </div>
    {/each}
    <p><button type="button" class="link" onclick={() => (chosenKeys = [...keys, {}])}>Add a key</button></p>
  </div>
  <CheckField
    label="Match names that look alike, such as “St. Louis” and “ST LOUIS”"
    checked={lookAlikes}
    onchange={(on) => (lookAlikes = on)}
  />
  {#snippet previewed({ join })}
    {#if join && table}<JoinPreview report={join} file={table.fileName} />{/if}
  {/snippet}
</StepDialog>

<style>
  .key {
    display: grid;
    grid-template-columns: repeat(2, minmax(0, 1fr)) auto;
    align-items: end;
    gap: 0.5rem;
  }
</style>
