<script lang="ts">
  import ShieldCheck from '@lucide/svelte/icons/shield-check'
  import type { Snippet } from 'svelte'
  import type { Analysis, RunOptions } from '../../src-core/port/project.ts'
  import { formatShort } from '../../src-core/report/format.ts'
  import Replications from '../results/Replications.svelte'
  import SimulationWorkspace from '../results/SimulationWorkspace.svelte'
  import SimulatedMethods from '../results/SimulatedMethods.svelte'
  import { editOptions, optionsOf, startRun } from '../state/run-options.svelte.ts'
  import { runs } from '../state/runs.svelte.ts'
  import CheckField from '../ui/CheckField.svelte'
  import Disclosure from '../ui/Disclosure.svelte'
  import EmptyState from '../ui/EmptyState.svelte'
  import NumberField from '../ui/NumberField.svelte'

  const { analysis, tabs, chooser }: { analysis: Analysis; tabs: Snippet; chooser: Snippet } = $props()

  const run = $derived(runs.of<'check'>(`check:${analysis.id}`))
  const options = $derived(optionsOf(run, {}))
  const change = (changes: RunOptions['check']) => editOptions(run, {}, changes)

  function estimated(setting: 'rhoE' | 'serial'): string {
    const value =
      run.saved?.options[setting] === undefined && !run.stale ? run.saved?.item.result.errors?.[setting] : undefined
    return value === undefined ? 'Estimated from your data' : `Estimated: ${formatShort(value, 3)}`
  }
</script>

<SimulationWorkspace
  title="Design check: {analysis.name}"
  {run}
  runLabel="Run the check"
  onrun={() => startRun(run, {})}
  {tabs}
>
  {#snippet settings()}
    {@render chooser()}
    <CheckField
      label="Also trace power"
      hint="And find the smallest effect that each test can detect."
      checked={options.power ?? false}
      onchange={(power) => change({ power })}
    />
    <NumberField
      label="Correlation within clusters"
      value={options.rhoE}
      placeholder={estimated('rhoE')}
      min={0}
      below={1}
      hint="The share of the noise that a cluster's rows have in common."
      onchange={(rhoE) => change({ rhoE })}
    />
    {#if analysis.draft.time || options.serial !== undefined || run.saved?.item.result.errors?.serial !== undefined}
      <NumberField
        label="Correlation over time"
        value={options.serial}
        placeholder={estimated('serial')}
        above={-1}
        below={1}
        hint="How much of a cluster's shock lasts into the next period."
        onchange={(serial) => change({ serial })}
      />
    {/if}
    <Replications {options} defaultReps={2000} onchange={change} />
    <Disclosure title="Advanced">
      <SimulatedMethods {run} {options} onchange={change} />
    </Disclosure>
  {/snippet}
  {#snippet empty()}
    <EmptyState
      icon={ShieldCheck}
      title="Which tests work on your design?"
      text="The check keeps your regressors and clusters, replaces the outcome with noise that holds no effect, and counts how often each test finds one anyway."
    />
  {/snippet}
</SimulationWorkspace>
