<script lang="ts">
  import Segmented from '../ui/Segmented.svelte'
  import Experiments from './Experiments.svelte'
  import OwnDesign from './OwnDesign.svelte'
  import { lab } from './lab-state.svelte.ts'

  const TABS = [
    ['papers', 'From the papers'],
    ['own', 'Your own'],
  ] as const
</script>

{#snippet tabs()}
  <Segmented label="Kind of experiment" value={lab.tab} options={TABS} onchange={(tab) => (lab.tab = tab)} />
{/snippet}

{#if lab.tab === 'papers'}<Experiments {tabs} />{:else}<OwnDesign {tabs} />{/if}
