<script lang="ts">
  import { untrack } from 'svelte'
  import type { Analysis, ProjectState } from '../../../src-core/port/project.ts'
  import type { Step } from '../../../src-core/data/steps.ts'
  import { unquoteName } from '../../../src-core/data/table.ts'
  import type { TreatmentStep } from '../../../src-core/data/treatment.ts'
  import { withTreatmentRoles } from '../../analysis/roles/treatment-roles.ts'
  import { engine } from '../../state/connection.ts'
  import { draftOf, editDraft } from '../../state/edits.svelte.ts'
  import { query } from '../../state/query.svelte.ts'
  import { toasts } from '../../state/toasts.svelte.ts'
  import CheckField from '../../ui/CheckField.svelte'
  import Notice from '../../ui/Notice.svelte'
  import NumberField from '../../ui/NumberField.svelte'
  import Segmented from '../../ui/Segmented.svelte'
  import TextField from '../../ui/TextField.svelte'
  import ColumnSelect from './ColumnSelect.svelte'
  import StepDialog from './StepDialog.svelte'
  import ValuePicker from './ValuePicker.svelte'
  import { freeName } from './save-step.ts'

  interface Props {
    project: ProjectState
    index?: number
    /** The analysis that is to test the new treatment. */
    analysis?: Analysis
    onsaved?(step: Step): void
    onclose(): void
  }

  const { project, index, analysis, onsaved, onclose }: Props = $props()

  const DEFAULT_WINDOW = { before: 3, after: 3 }

  /** Smaller numbers that match the periods are more likely the groups' own ids. */
  const FIRST_YEAR = 1800
  const SOURCES = [
    ['ticked', 'Tick the treated groups'],
    ['column', 'Use a column of start dates'],
  ] as const

  const existing = untrack(() =>
    project.steps.find((step, at): step is TreatmentStep => at === index && step.type === 'treatment'),
  )
  const defaultName = untrack(() => existing?.name ?? freeName(project, 'treated'))
  const suggested = query(
    () => !existing || undefined,
    () => engine.suggestRoles(),
  )
  const periodColumns = $derived(project.data.columns.filter(({ kind }) => kind !== 'text'))

  /** Once the user has chosen, even "none", the suggestions no longer count. */
  let chosen = $state<{ group?: string; time?: string }>(existing ? { group: existing.group, time: existing.time } : {})
  let starts = $state<TreatmentStep['starts']>(existing?.starts ?? [])
  let startColumn = $state(existing?.startColumn)
  let source = $state<(typeof SOURCES)[number][0]>(existing?.startColumn === undefined ? 'ticked' : 'column')
  let events = $state(existing?.events)
  let name = $state(defaultName)

  const group = $derived(
    'group' in chosen
      ? chosen.group
      : unquoteName(analysis?.draft.cluster?.[0] ?? '') || suggested.value?.cluster.at(0),
  )
  const time = $derived(
    'time' in chosen
      ? chosen.time
      : [unquoteName(analysis?.draft.time ?? ''), ...(suggested.value?.time ?? [])].find((one) =>
          periodColumns.some((column) => column.name === one),
        ),
  )
  const found = query(
    () => time,
    (column) => engine.distinctValues(column, { limit: 5000 }),
  )
  const periods = $derived(found.value?.values ?? [])

  const groupValues = query(
    () => (source === 'ticked' ? group : undefined),
    (column) => engine.distinctValues(column, { limit: 200 }),
  )
  // Ticking the values of such a column would drop every row that has none: the never treated.
  const groupsAreStarts = $derived.by(() => {
    const values = groupValues.value?.values ?? []
    const dates = values.filter(
      ({ value }) => Number(value) > FIRST_YEAR && periods.some((period) => period.value === value),
    )
    return group !== time && 2 * dates.length > values.length
  })

  function useGroupsAsStarts() {
    startColumn = group
    source = 'column'
    chosen = 'time' in chosen ? { time: chosen.time } : {}
  }

  const step = $derived.by((): Step | string => {
    if (group === undefined) return 'Choose the column of groups.'
    if (source === 'column') {
      if (time === undefined) return 'Choose the column of periods.'
      if (startColumn === undefined) return 'Choose the column of start dates.'
      return { type: 'treatment', name, group, time, starts: [], startColumn, events }
    }
    if (starts.length === 0) return 'Tick at least one treated group.'
    if (time !== undefined && starts.some(({ start }) => start === undefined))
      return 'Give each ticked group its first treated period.'
    return { type: 'treatment', name, group, time, starts, events: time === undefined ? undefined : events }
  })

  /** Groups often share a start, so a newly ticked one takes that of the last. */
  function tick(groups: (number | string)[]) {
    starts = groups.map(
      (one) => starts.find((entry) => entry.group === one) ?? { group: one, start: starts.at(-1)?.start },
    )
  }

  function setStart(one: number | string, start: number | string | undefined) {
    starts = starts.map((entry) => (entry.group === one || entry.start === undefined ? { ...entry, start } : entry))
  }

  async function use(saved: Step, notes: string[]) {
    onsaved?.(saved)
    if (!analysis || saved.type !== 'treatment') return
    await editDraft(analysis, withTreatmentRoles(draftOf(analysis), saved))
    const effects = saved.time === undefined ? '' : `, with fixed effects for ${saved.group} and ${saved.time}`
    if (!toasts.failure) toasts.say([`The analysis now tests ${saved.name}${effects}.`, ...notes].join(' '))
  }
</script>

<StepDialog
  title="Build a treatment"
  description="A new column: 1 for treated groups from their start, otherwise 0."
  action="Add treatment"
  {project}
  {index}
  {step}
  onsaved={use}
  {onclose}
>
  <Segmented label="Who is treated" value={source} options={SOURCES} onchange={(picked) => (source = picked)} />
  <div class="pair">
    <ColumnSelect
      label="Groups"
      columns={project.data.columns}
      value={group}
      onchange={(column) => {
        chosen.group = column
        starts = []
      }}
    />
    <ColumnSelect
      label="Periods"
      none={source === 'ticked' ? 'None: treated throughout' : undefined}
      columns={periodColumns}
      value={time}
      onchange={(column) => {
        chosen.time = column
        starts = starts.map((entry) => ({ group: entry.group }))
      }}
    />
  </div>
  {#if source === 'column'}
    <ColumnSelect
      label="Start dates"
      columns={project.data.columns}
      value={startColumn}
      onchange={(column) => (startColumn = column)}
    />
    <p class="hint">
      The first treated period of each group. Where it is empty, or 0 for a year, the group is never treated.
    </p>
  {:else if group !== undefined}
    {#if groupsAreStarts}
      <Notice tone="warn">
        {group} looks like start dates. As the groups, it would leave out every row that has none.
        {#snippet action()}<button type="button" class="button small" onclick={useGroupsAsStarts}>
            Use it as the start dates
          </button>{/snippet}
      </Notice>
    {/if}
    {#key group}
      <ValuePicker label="Treated groups" column={group} ticked={starts.map((entry) => entry.group)} onchange={tick}>
        {#snippet detail(one, label)}
          {#if time !== undefined}
            <span class="hint">treated from</span>
            <select
              class="input"
              aria-label="Start of {label}"
              value={starts.find((entry) => entry.group === one)?.start ?? ''}
              onchange={(event) => setStart(one, periods.at(event.currentTarget.selectedIndex - 1)?.value)}
            >
              <option value="" disabled>Choose</option>
              {#each periods as period (period.value)}<option value={period.value}>{period.label}</option>{/each}
            </select>
          {/if}
        {/snippet}
      </ValuePicker>
    {/key}
  {/if}
  <!-- An event study needs no columns, so only a step that already makes them offers to. -->
  {#if time !== undefined && existing?.events}
    <CheckField
      label="Also make event-time indicators"
      checked={events !== undefined}
      onchange={(on) => (events = on ? DEFAULT_WINDOW : undefined)}
    />
    {#if events}
      {@const window = events}
      <div class="window">
        <NumberField
          label="Periods before"
          value={window.before}
          whole
          min={0}
          onchange={(before = DEFAULT_WINDOW.before) => (events = { ...window, before })}
        />
        <NumberField
          label="Periods after"
          value={window.after}
          whole
          min={0}
          onchange={(after = DEFAULT_WINDOW.after) => (events = { ...window, after })}
        />
        <NumberField
          label="Reference period"
          value={window.reference}
          placeholder="-1"
          whole
          onchange={(reference) => (events = { ...window, reference })}
        />
      </div>
    {/if}
  {/if}
  <TextField label="Name" value={name} placeholder={defaultName} onchange={(text) => (name = text || defaultName)} />
</StepDialog>

<style>
  select {
    --control-height: 1.5rem;
    width: 8rem;
  }

  .window {
    display: grid;
    grid-template-columns: repeat(3, minmax(0, 1fr));
    gap: 0.75rem;
  }
</style>
