<!-- @component Opens the dialog for a step, once the columns that it can use are known. -->
<script lang="ts">
  import { untrack } from 'svelte'
  import type { ColumnInfo, ProjectState } from '../../../src-core/port/project.ts'
  import type { Step } from '../../../src-core/data/steps.ts'
  import { engine } from '../../state/connection.ts'
  import { attempt } from '../../state/toasts.svelte.ts'
  import AppendDialog from './AppendDialog.svelte'
  import ComputeDialog from './ComputeDialog.svelte'
  import type { Editing } from './editing.svelte.ts'
  import FilterDialog from './FilterDialog.svelte'
  import JoinDialog from './JoinDialog.svelte'
  import KindDialog from './KindDialog.svelte'
  import LagDialog from './LagDialog.svelte'
  import MeanDialog from './MeanDialog.svelte'
  import RecodeDialog from './RecodeDialog.svelte'
  import ReshapeDialog from './ReshapeDialog.svelte'
  import TreatmentDialog from './TreatmentDialog.svelte'

  interface Props {
    project: ProjectState
    step: Editing
    /** The column selected in the grid. */
    column: ColumnInfo
    /** Its name, if the user chose it. */
    chosen?: string
    onsaved(step: Step): void
    onclose(): void
  }

  const { project, step, column, chosen, onsaved, onclose }: Props = $props()

  const { type, index, table } = untrack(() => step)
  const available = untrack(() =>
    index === undefined ? project.data.columns : attempt(() => engine.columnsBefore(index)),
  )

  function closeWithFile() {
    onclose()
    void attempt(() => engine.dropUnusedTables())
  }
</script>

{#if type === 'compute'}
  <ComputeDialog {project} {index} column={chosen} {onsaved} {onclose} />
{:else if type === 'filter'}
  <FilterDialog {project} {index} column={chosen} {onclose} />
{:else if type === 'treatment'}
  <TreatmentDialog {project} {index} {onsaved} {onclose} />
{:else if type === 'kind'}
  <KindDialog {project} {column} {onclose} />
{:else if type === 'append'}
  <AppendDialog {project} {index} chosen={table} onclose={closeWithFile} />
{:else}
  {#await available then columns}
    {#if columns && type === 'join'}
      <JoinDialog {project} {index} {columns} chosen={table} onclose={closeWithFile} />
    {:else if columns && type === 'long'}
      <ReshapeDialog {project} {index} {columns} {onclose} />
    {:else if columns && type === 'recode'}
      <RecodeDialog {project} {index} {columns} {chosen} {onsaved} {onclose} />
    {:else if columns && type === 'mean'}
      <MeanDialog {project} {index} {columns} {chosen} {onsaved} {onclose} />
    {:else if columns}
      <LagDialog {project} {index} {columns} {chosen} {onsaved} {onclose} />
    {/if}
  {/await}
{/if}
