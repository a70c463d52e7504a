<script lang="ts">
  import Check from '@lucide/svelte/icons/check'
  import Play from '@lucide/svelte/icons/play'
  import type { Snippet } from 'svelte'
  import { DEFAULT_SEED } from '../../src-core/contract/spec.ts'
  import SimulationWorkspace from '../results/SimulationWorkspace.svelte'
  import { catalogue } from '../state/connection.ts'
  import { editOptions, optionsOf, startRun } from '../state/run-options.svelte.ts'
  import { runs } from '../state/runs.svelte.ts'
  import IconButton from '../ui/IconButton.svelte'
  import NumberField from '../ui/NumberField.svelte'
  import { lab } from './lab-state.svelte.ts'

  const { tabs }: { tabs: Snippet } = $props()

  const papers = Map.groupBy(catalogue.experiments, ({ paper }) => paper)
  const runOf = (id: string) => runs.of<'experiment'>(`experiment:${id}`)

  const experiment = $derived(
    catalogue.experiments.find(({ id }) => id === lab.experimentId) ?? catalogue.experiments[0],
  )
  const run = $derived(runOf(experiment.id))
  const options = $derived(optionsOf(run, {}))

  function start(id: string) {
    lab.experimentId = id
    return startRun(runOf(id), {})
  }
</script>

<SimulationWorkspace
  title="{experiment.paper}, {experiment.exhibit}"
  {run}
  runLabel="Run {experiment.exhibit}"
  onrun={() => start(experiment.id)}
  {tabs}
>
  {#snippet settings()}
    {#each papers as [paper, experiments] (paper)}
      <div role="group" aria-label={paper}>
        <h2 class="hint">{paper}</h2>
        {#each experiments as { id, exhibit, title } (id)}
          <div class={['preset row', { current: id === experiment.id }]}>
            <button
              type="button"
              class="grow"
              aria-current={id === experiment.id}
              onclick={() => (lab.experimentId = id)}
            >
              <span class="row label">
                {exhibit}
                {#if runOf(id).busy}<span class="hint">running</span>{:else if runOf(id).saved}<Check
                    size={13}
                    aria-label="has a result"
                    role="img"
                  />{/if}
              </span>
              <span class="hint">{title}</span>
            </button>
            <IconButton icon={Play} label="Run {exhibit} of {paper}" small onclick={() => start(id)} />
          </div>
        {/each}
      </div>
    {/each}
  {/snippet}
  {#snippet footer()}
    <div class="pair">
      <NumberField
        label="Replications"
        value={options.reps}
        placeholder={String(experiment.defaultReps)}
        whole
        min={1}
        onchange={(reps) => editOptions(run, {}, { reps })}
      />
      <NumberField
        label="Seed"
        value={options.seed}
        placeholder={String(DEFAULT_SEED)}
        whole
        onchange={(seed) => editOptions(run, {}, { seed })}
      />
    </div>
  {/snippet}
  {#snippet intro()}
    <section class="card stack tight" aria-label="About the experiment">
      <h2>{experiment.title}</h2>
      {#each experiment.notes as note (note)}<p class="muted">{note}</p>{/each}
    </section>
  {/snippet}
  {#snippet empty()}
    {#if !run.busy}
      <p class="muted waiting">
        Run it to see Wildly's figures, beside the paper's where it prints them. It needs no data.
      </p>
    {/if}
  {/snippet}
</SimulationWorkspace>

<style>
  h2.hint {
    margin-bottom: 0.25rem;
    font-weight: 600;
  }

  .preset {
    margin-inline: -0.5rem;
    padding-right: 0.25rem;
    border-radius: var(--radius);
  }

  .preset:hover {
    background: var(--sunken);
  }

  .preset.current {
    background: var(--accent-soft);
  }

  .preset > .grow {
    display: grid;
    padding: 0.3125rem 0.5rem;
    border-radius: var(--radius);
  }

  .waiting {
    padding: 3rem 1rem;
    text-align: center;
  }
</style>
