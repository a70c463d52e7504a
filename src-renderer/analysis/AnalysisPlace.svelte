<script lang="ts">
  import type { ProjectState } from '../../src-core/port/project.ts'
  import { app } from '../state/app.svelte.ts'
  import { engine } from '../state/connection.ts'
  import { query } from '../state/query.svelte.ts'
  import AnalysisWorkspace from './AnalysisWorkspace.svelte'
  import NoAnalysis from './NoAnalysis.svelte'

  const { project }: { project: ProjectState } = $props()

  const suggested = query(
    () => project.data.revision,
    () => engine.suggestRoles(),
  )
</script>

{#each app.analysis ? [app.analysis] : [] as analysis (analysis.id)}
  <AnalysisWorkspace {project} {analysis} suggested={suggested.value} />
{:else}
  <NoAnalysis />
{/each}
