<script lang="ts">
  import Dices from '@lucide/svelte/icons/dices'
  import type { Snippet } from 'svelte'
  import type { Analysis, ProjectState, RunOptions } from '../../src-core/port/project.ts'
  import { unquoteName } from '../../src-core/data/table.ts'
  import Replications from '../results/Replications.svelte'
  import SimulationWorkspace from '../results/SimulationWorkspace.svelte'
  import TestOptions from '../results/TestOptions.svelte'
  import SimulatedMethods from '../results/SimulatedMethods.svelte'
  import { engine } from '../state/connection.ts'
  import { query } from '../state/query.svelte.ts'
  import { editOptions, optionsOf, startRun } from '../state/run-options.svelte.ts'
  import { runs } from '../state/runs.svelte.ts'
  import CheckField from '../ui/CheckField.svelte'
  import Disclosure from '../ui/Disclosure.svelte'
  import EmptyState from '../ui/EmptyState.svelte'
  import NumberField from '../ui/NumberField.svelte'
  import NumberListField from '../ui/NumberListField.svelte'
  import SelectField from '../ui/SelectField.svelte'
  import { placeboCounts } from './placebo-counts.ts'

  const {
    project,
    analysis,
    tabs,
    chooser,
  }: { project: ProjectState; analysis: Analysis; tabs: Snippet; chooser: Snippet } = $props()

  const run = $derived(runs.of<'placebo'>(`placebo:${analysis.id}`))
  const analysed = $derived(runs.of<'test'>(`test:${analysis.id}`).saved?.item.result)
  const defaults = $derived({ treated: placeboCounts(analysed) })
  const options = $derived(optionsOf(run, defaults))
  const change = (changes: RunOptions['placebo']) => editOptions(run, defaults, changes)

  const time = $derived(analysis.draft.time)
  const periods = query(
    () => (time ? [unquoteName(time), project.data.revision] : undefined),
    ([column]) => engine.distinctValues(column),
  )
  const starts = $derived(periods.value?.values.slice(1).map(({ value, label }) => [value, label] as const) ?? [])

  function chooseStarts(own: boolean) {
    change({ start: own ? [starts[0][0], starts[starts.length - 1][0]] : undefined })
  }
</script>

<SimulationWorkspace
  title="Placebo laws: {analysis.name}"
  {run}
  runLabel="Run the placebo laws"
  onrun={() => startRun(run, defaults)}
  {tabs}
>
  {#snippet settings()}
    {@render chooser()}
    <NumberListField
      label="Clusters to treat"
      values={options.treated}
      whole
      min={1}
      hint="It starts from your own number. Each further number gets a run."
      onchange={(treated) => change({ treated: treated ?? defaults.treated })}
    />
    {#if starts.length}
      <CheckField
        label="Choose when the laws may start"
        hint={options.start ? undefined : 'Otherwise in the middle half of the periods.'}
        checked={options.start !== undefined}
        onchange={chooseStarts}
      />
      {#if options.start}
        {@const [first, last] = options.start}
        <div class="pair">
          <SelectField
            label="Earliest start"
            value={first}
            options={starts}
            onchange={(value) => change({ start: [value, last] })}
          />
          <SelectField
            label="Latest start"
            value={last}
            options={starts}
            onchange={(value) => change({ start: [first, value] })}
          />
        </div>
      {/if}
      <CheckField
        label="Start all at the same time"
        checked={options.commonStart ?? false}
        onchange={(commonStart) => change({ commonStart })}
      />
    {/if}
    <CheckField
      label="Aggregate to cluster-by-period means"
      checked={options.aggregate ?? analysis.draft.aggregate ?? false}
      onchange={(aggregate) => change({ aggregate })}
    />
    <CheckField
      label="Keep the really treated rows"
      hint="They are left out unless you tick this, so that a real effect is not counted."
      checked={options.keepTreated ?? false}
      onchange={(keepTreated) => change({ keepTreated })}
    />
    <NumberField
      label="Add an effect of"
      value={options.effect}
      placeholder="0"
      hint="In the outcome's units, to measure power."
      onchange={(effect) => change({ effect })}
    />
    <Replications {options} defaultReps={10_000} onchange={change} />
    <Disclosure title="Advanced">
      <TestOptions options={{ ...analysis.draft, ...options }} onchange={change} />
      <SimulatedMethods {run} {options} onchange={change} />
    </Disclosure>
  {/snippet}
  {#snippet empty()}
    <EmptyState
      icon={Dices}
      title="Try laws that were never passed"
      text="Wildly invents treatments for clusters drawn at random and tests them on your real outcome. None has an effect, so each rejection is a false alarm."
    />
  {/snippet}
</SimulationWorkspace>
