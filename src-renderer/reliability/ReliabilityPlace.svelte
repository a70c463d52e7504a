<script lang="ts">
  import type { ProjectState } from '../../src-core/port/project.ts'
  import NoAnalysis from '../analysis/NoAnalysis.svelte'
  import { missingRoles } from '../analysis/roles/roles.ts'
  import { app } from '../state/app.svelte.ts'
  import ShieldCheck from '@lucide/svelte/icons/shield-check'
  import EmptyState from '../ui/EmptyState.svelte'
  import Segmented from '../ui/Segmented.svelte'
  import SelectField from '../ui/SelectField.svelte'
  import DesignCheck from './DesignCheck.svelte'
  import PlaceboLaws from './PlaceboLaws.svelte'

  const { project }: { project: ProjectState } = $props()

  const TABS = [
    ['check', 'Design check'],
    ['placebo', 'Placebo laws'],
  ] as const
</script>

{#snippet tabs()}
  <Segmented
    label="Kind of simulation"
    value={app.reliabilityTab}
    options={TABS}
    onchange={(tab) => (app.reliabilityTab = tab)}
  />
{/snippet}

{#snippet chooser()}
  {#if project.analyses.length > 1}
    <SelectField
      label="Analysis"
      value={app.analysis?.id ?? ''}
      options={project.analyses.map(({ id, name }) => [id, name])}
      onchange={(id) => app.select(id)}
    />
  {/if}
{/snippet}

{#each app.analysis ? [app.analysis] : [] as analysis (analysis.id)}
  {#if missingRoles(analysis.draft).length > 0}
    <h1 class="visually-hidden">Reliability</h1>
    <EmptyState
      icon={ShieldCheck}
      title="Finish the analysis first"
      text="Reliability tries every test on the design of “{analysis.name}”, which still needs its outcome, effect and clusters."
    >
      <button class="button primary" onclick={() => app.show(analysis.id)}>Go to the analysis</button>
    </EmptyState>
  {:else if app.reliabilityTab === 'check'}
    <DesignCheck {analysis} {tabs} {chooser} />
  {:else}
    <PlaceboLaws {project} {analysis} {tabs} {chooser} />
  {/if}
{:else}
  <NoAnalysis />
{/each}
