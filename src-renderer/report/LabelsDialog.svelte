<!-- @component The labels of the columns and values in the report. Those of the data file stand until they are typed over. -->
<script lang="ts">
  import { type Labelled, labelledIn } from '../../src-core/report/labelled.ts'
  import { labelKey } from '../../src-core/report/labels.ts'
  import type { ReportItem } from '../../src-core/report/model.ts'
  import { app } from '../state/app.svelte.ts'
  import { editLayout, reportLayout } from '../state/edits.svelte.ts'
  import CheckField from '../ui/CheckField.svelte'
  import Dialog from '../ui/Dialog.svelte'

  const { items, onclose }: { items: readonly ReportItem[]; onclose(): void } = $props()

  const { spec } = $derived(reportLayout())
  const entries = $derived(
    labelledIn(items, (name) => app.project?.data.columns.some((column) => column.name === name) ?? false),
  )
  const fromFile = $derived(items.flatMap(({ result }) => ('labels' in result && result.labels) || []))

  const labelIn = (labels: typeof fromFile, entry: Labelled) =>
    labels.find((other) => labelKey(other) === labelKey(entry))?.label

  function relabel(entry: Labelled, label: string) {
    const others = spec.labels.filter((other) => labelKey(other) !== labelKey(entry))
    void editLayout({ spec: { ...spec, labels: label ? [...others, { ...entry, label }] : others } })
  }
</script>

<Dialog
  title="Labels"
  description="How every table of this project names its columns and values. Empty a field to go back to the file's label."
  {onclose}
  onsubmit={onclose}
>
  <div class="entries">
    {#each entries as entry (labelKey(entry))}
      {@const name = entry.value === undefined ? entry.column : `${entry.column} = ${entry.value}`}
      <label>
        <span class={['truncate', { value: entry.value !== undefined }]} title={name}>{name}</span>
        <input
          class="input"
          autocomplete="off"
          placeholder={labelIn(fromFile, entry)}
          value={labelIn(spec.labels, entry) ?? ''}
          onchange={(event) => relabel(entry, event.currentTarget.value.trim())}
        />
      </label>
    {/each}
  </div>
  {#snippet actions()}
    <div class="grow">
      <CheckField
        label="Print names, not labels"
        checked={spec.rawNames}
        onchange={(rawNames) => editLayout({ spec: { ...spec, rawNames } })}
      />
    </div>
    <button class="button primary">Done</button>
  {/snippet}
</Dialog>

<style>
  .entries {
    display: grid;
    gap: 0.375rem;
  }

  label {
    display: grid;
    grid-template-columns: minmax(0, 2fr) minmax(0, 3fr);
    align-items: center;
    gap: 0.75rem;
  }

  .value {
    padding-left: 1rem;
    color: var(--muted);
  }
</style>
