<script lang="ts">
  import Funnel from '@lucide/svelte/icons/funnel'
  import Plus from '@lucide/svelte/icons/plus'
  import ToggleRight from '@lucide/svelte/icons/toggle-right'
  import { onDestroy } from 'svelte'
  import type { ProjectState } from '../../src-core/port/project.ts'
  import { columnsMadeBy, type Step } from '../../src-core/data/steps.ts'
  import { countOf, formatCount } from '../../src-core/report/format.ts'
  import { files } from '../state/files.svelte.ts'
  import { attempt } from '../state/toasts.svelte.ts'
  import CheckField from '../ui/CheckField.svelte'
  import OptionGroup from '../ui/OptionGroup.svelte'
  import { readNumber } from '../ui/read-number.ts'
  import { withoutFlags } from '../ui/without-flags.ts'
  import Workspace from '../ui/Workspace.svelte'
  import ColumnSummary from './ColumnSummary.svelte'
  import DataGrid from './grid/DataGrid.svelte'
  import { editing, type Editing } from './steps/editing.svelte.ts'
  import { mergeNames } from './steps/save-step.ts'
  import StepBar from './steps/StepBar.svelte'
  import StepEditor from './steps/StepEditor.svelte'
  import StepList from './steps/StepList.svelte'

  const { project }: { project: ProjectState } = $props()

  let hideDropped = $state(false)
  let row = $state(0)
  let selectedName = $state<string>()

  const { data } = $derived(project)
  const filtered = $derived(data.keptRows < data.rows)
  const keptOnly = $derived(filtered && hideDropped)
  const rows = $derived(keptOnly ? data.keptRows : data.rows)
  const position = $derived(
    Math.max(
      0,
      data.columns.findIndex(({ name }) => name === selectedName),
    ),
  )
  const column = $derived(data.columns[position])

  function open(step: Editing | undefined) {
    editing.current = step
  }

  const onclose = () => open(undefined)
  onDestroy(onclose)

  function onsaved(step: Step) {
    selectedName = columnsMadeBy(step)[0]
  }

  function goToRow(text: string) {
    const wanted = readNumber(text.trim(), { whole: true })
    if (wanted >= 1) row = Math.min(rows, Math.floor(wanted)) - 1
  }
</script>

<Workspace settingsLabel="Preparation" flush>
  {#snippet top()}
    <select
      class="input"
      aria-label="Column to summarise"
      value={column.name}
      onchange={(event) => (selectedName = event.currentTarget.value)}
    >
      {#each data.columns as { name } (name)}<option value={name}>{name}</option>{/each}
    </select>
  {/snippet}
  {#snippet settings()}
    <ColumnSummary
      {column}
      revision={data.revision}
      onkind={() => open({ type: 'kind' })}
      onmerge={() => attempt(() => mergeNames(project, column))}
    />
    <OptionGroup title="Steps">
      <StepList {project} onedit={(index) => open({ type: project.steps[index].type, index })} />
    </OptionGroup>
    <OptionGroup title="Source">
      <p class="source">
        {data.fileName}{#if data.simulated}&ensp;<span class="badge">Simulated data</span>{/if}
      </p>
      {#each data.notes as note, index (index)}<p class="hint">{withoutFlags(note)}</p>{/each}
      {#if data.notes.length > 0}
        <p class="hint">These notes are from the import. To read the file another way, replace it with itself.</p>
      {/if}
      <p class="hint source">The project is saved in {project.location}</p>
      <button type="button" class="button" onclick={() => files.chooseReplacement()}>Replace with a newer file…</button>
    </OptionGroup>
  {/snippet}
  {#snippet header()}
    <h1 class="grow">Data</h1>
    <button class="button" onclick={() => open({ type: 'compute' })}><Plus size={14} />New column</button>
    <button class="button" onclick={() => open({ type: 'filter' })}><Funnel size={14} />Filter rows</button>
    <button class="button" onclick={() => open({ type: 'treatment' })}>
      <ToggleRight size={15} />Build a treatment
    </button>
  {/snippet}
  {#snippet status()}<StepBar {project} />{/snippet}

  <DataGrid
    columns={data.columns}
    revision={data.revision}
    {rows}
    {keptOnly}
    row={Math.max(0, Math.min(row, rows - 1))}
    column={position}
    onselect={(toRow, toColumn) => {
      row = toRow
      selectedName = data.columns[toColumn].name
    }}
  />
  <div class="footer row">
    <p class="muted truncate grow">
      {filtered ? `${formatCount(data.keptRows)} of ${countOf(data.rows, 'row')} kept` : countOf(data.rows, 'row')} · {countOf(
        data.columns.length,
        'column',
      )}
    </p>
    {#if filtered}<CheckField
        label="Hide the others"
        checked={hideDropped}
        onchange={(on) => (hideDropped = on)}
      />{/if}
    {#if !keptOnly}
      <input
        class="input"
        aria-label="Go to row"
        placeholder="Go to row"
        inputmode="numeric"
        onchange={(event) => goToRow(event.currentTarget.value)}
      />
    {/if}
  </div>
</Workspace>

{#each editing.current ? [editing.current] : [] as step (step)}
  <StepEditor {project} {step} {column} chosen={selectedName} {onsaved} {onclose} />
{/each}

<style>
  .source {
    overflow-wrap: anywhere;
  }

  .footer {
    flex: none;
    gap: 1rem;
    height: 2.5rem;
    padding: 0 var(--gutter);
    border-top: 1px solid var(--line);
    background: var(--surface);
    font-size: var(--text-sm);
  }

  .footer .input {
    --control-height: 1.625rem;
    width: 6.5rem;
  }
</style>
