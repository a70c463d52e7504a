<script lang="ts">
  import FlaskConical from '@lucide/svelte/icons/flask-conical'
  import type { Snippet } from 'svelte'
  import type { LabInput } from '../../src-core/contract/spec.ts'
  import Replications from '../results/Replications.svelte'
  import SimulationWorkspace from '../results/SimulationWorkspace.svelte'
  import TestOptions from '../results/TestOptions.svelte'
  import SimulatedMethods from '../results/SimulatedMethods.svelte'
  import { editOptions, optionsOf, startRun } from '../state/run-options.svelte.ts'
  import { runs } from '../state/runs.svelte.ts'
  import CheckField from '../ui/CheckField.svelte'
  import Disclosure from '../ui/Disclosure.svelte'
  import EmptyState from '../ui/EmptyState.svelte'
  import NumberField from '../ui/NumberField.svelte'
  import NumberListField from '../ui/NumberListField.svelte'
  import SelectField from '../ui/SelectField.svelte'
  import ClusterSizes from './ClusterSizes.svelte'

  const { tabs }: { tabs: Snippet } = $props()

  const DEFAULTS: LabInput = { design: 'treatment', clusters: 20, sizes: 'gamma=2' }
  const DESIGNS = [
    ['continuous', 'A continuous regressor'],
    ['treatment', 'Whole clusters treated'],
    ['did', 'Difference in differences'],
    ['staggered', 'Staggered starts, 20 periods'],
    ['two-period', 'Two periods, shocks in each'],
  ] as const
  const ORDERS = [
    [undefined, 'As usual for these sizes'],
    ['smallest', 'The smallest first'],
    ['largest', 'The largest first'],
    ['random', 'At random'],
  ] as const

  const run = $derived(runs.of<'simulate'>('simulate:lab'))
  const options = $derived(optionsOf(run, DEFAULTS))
  const { design, clusters, sizes = 'equal' } = $derived(options)
  const change = (changes: Partial<LabInput>) => editOptions(run, DEFAULTS, changes)

  // A setting that is out of sight must not stay in force.
  function chooseDesign(chosen: LabInput['design']) {
    const treatment = chosen === 'continuous' ? { treated: undefined, treat: undefined } : { rhoX: undefined }
    change({ design: chosen, afterShare: undefined, periods: undefined, ...treatment })
  }

  function chooseSizes(chosen: string) {
    const count = chosen.startsWith('list') ? chosen.split(',').length : clusters
    change({ sizes: chosen, clusters: count, rows: /^(list|uniform)/.test(chosen) ? undefined : options.rows })
  }
</script>

<SimulationWorkspace
  title="Your own experiment"
  {run}
  runLabel="Run the experiment"
  onrun={() => startRun(run, DEFAULTS)}
  {tabs}
>
  {#snippet settings()}
    <SelectField label="Design" value={design} options={DESIGNS} onchange={chooseDesign} />
    <ClusterSizes {sizes} onchange={chooseSizes} />
    {#if !sizes.startsWith('list')}
      <div class="pair">
        <NumberField
          label="Clusters"
          value={clusters}
          whole
          min={2}
          max={10_000}
          onchange={(count) => change({ clusters: count ?? DEFAULTS.clusters })}
        />
        {#if !sizes.startsWith('uniform')}
          <NumberField
            label="Rows in all"
            value={options.rows}
            placeholder={String(40 * clusters)}
            whole
            min={1}
            onchange={(rows) => change({ rows })}
          />
        {/if}
      </div>
    {/if}
    {#if design === 'continuous'}
      <NumberField
        label="Correlation of the regressor in a cluster"
        value={options.rhoX}
        placeholder="0.5"
        min={0}
        max={1}
        onchange={(rhoX) => change({ rhoX })}
      />
    {:else}
      <NumberListField
        label="Treated clusters"
        values={options.treated}
        placeholder={design === 'two-period' ? 'One' : 'Half of them'}
        whole
        min={1}
        hint="One run for each number: 1, 2, 5, 10."
        onchange={(treated) => change({ treated })}
      />
      <SelectField
        label="Which are treated"
        value={options.treat}
        options={ORDERS}
        onchange={(treat) => change({ treat })}
      />
    {/if}
    {#if design === 'did'}
      <div class="pair">
        <NumberField
          label="Share after"
          value={options.afterShare}
          placeholder="0.5"
          above={0}
          below={1}
          onchange={(afterShare) => change({ afterShare })}
        />
        <NumberField
          label="Periods"
          value={options.periods}
          placeholder="2"
          whole
          min={2}
          onchange={(periods) => change({ periods })}
        />
      </div>
    {/if}
    <div class="pair">
      <NumberField
        label="Error correlation"
        value={options.rhoE}
        placeholder="0.05"
        min={0}
        below={1}
        onchange={(rhoE) => change({ rhoE })}
      />
      <NumberField
        label="True effect"
        value={options.effect}
        placeholder="0"
        onchange={(effect) => change({ effect })}
      />
    </div>
    <Replications {options} defaultReps={10_000} onchange={change} />
    <Disclosure title="Advanced">
      <CheckField
        label="Aggregate to cluster-by-period means"
        checked={options.aggregate ?? false}
        onchange={(aggregate) => change({ aggregate })}
      />
      <TestOptions {options} onchange={change} />
      <SimulatedMethods {run} {options} onchange={change} />
    </Disclosure>
  {/snippet}
  {#snippet empty()}
    <EmptyState
      icon={FlaskConical}
      title="Design an experiment"
      text="Choose the clusters, their sizes and who is treated. Wildly generates thousands of such data sets and counts how often each test rejects."
    />
  {/snippet}
</SimulationWorkspace>
