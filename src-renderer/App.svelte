<script lang="ts">
  import { onMount } from 'svelte'
  import AnalysisPlace from './analysis/AnalysisPlace.svelte'
  import DataPlace from './data/DataPlace.svelte'
  import ImportDialog from './data/import/ImportDialog.svelte'
  import LabPlace from './lab/LabPlace.svelte'
  import ReliabilityPlace from './reliability/ReliabilityPlace.svelte'
  import ReportPlace from './report/ReportPlace.svelte'
  import Banners from './shell/Banners.svelte'
  import DropTarget from './shell/DropTarget.svelte'
  import NeedsData from './shell/NeedsData.svelte'
  import Rail from './shell/Rail.svelte'
  import StartScreen from './shell/StartScreen.svelte'
  import Toasts from './shell/Toasts.svelte'
  import SummaryPlace from './summary/SummaryPlace.svelte'
  import { handleShortcut, runMenuCommand } from './shell/commands.ts'
  import { app } from './state/app.svelte.ts'
  import { host } from './state/connection.ts'
  import { files } from './state/files.svelte.ts'
  import { theme } from './state/theme.svelte.ts'

  const project = $derived(app.project)

  // Before the other effects, so that charts read the new colours.
  $effect.pre(() => {
    document.documentElement.dataset.theme = theme.current
  })

  /** A button that leads to another place vanishes with its own, and would take the keyboard's position with it. */
  function catchFocus(main: HTMLElement) {
    if (app.place && document.activeElement === document.body) main.focus()
  }

  onMount(() => host.on('command', runMenuCommand))
  onMount(() => host.on('open', (file) => void files.open(file)))
</script>

<svelte:head><title>{project ? `${project.name} – Wildly` : 'Wildly'}</title></svelte:head>
<svelte:window onkeydown={handleShortcut} />

<div class="window">
  <Rail />
  <main tabindex="-1" {@attach catchFocus}>
    <Banners />
    <div class="place">
      {#key project?.id}
        {#if app.place === 'lab'}
          <LabPlace />
        {:else if !project}
          {#if app.place === 'data'}<StartScreen />{:else}<NeedsData />{/if}
        {:else if app.place === 'data'}
          <DataPlace {project} />
        {:else if app.place === 'summary'}
          <SummaryPlace {project} />
        {:else if app.place === 'analysis'}
          <AnalysisPlace {project} />
        {:else if app.place === 'reliability'}
          <ReliabilityPlace {project} />
        {:else}
          <ReportPlace {project} />
        {/if}
      {/key}
    </div>
    {#each files.pending ? [files.pending] : [] as pending (pending.file.handle)}
      <ImportDialog {pending} />
    {/each}
    <Toasts />
    <DropTarget />
  </main>
</div>

<style>
  .window {
    display: grid;
    grid-template: minmax(0, 1fr) / clamp(10.5rem, 14vw, 13.5rem) minmax(0, 1fr);
    height: 100%;
  }

  main {
    display: flex;
    flex-direction: column;
  }

  .place {
    flex: 1;
    min-height: 0;
  }
</style>
