<script lang="ts">
  import Ellipsis from '@lucide/svelte/icons/ellipsis'
  import type { Analysis, ProjectState } from '../../src-core/port/project.ts'
  import TableActions from '../results/TableActions.svelte'
  import { deleteAnalysis, duplicateAnalysis, moveAnalysis } from '../state/analyses.ts'
  import { engine } from '../state/connection.ts'
  import type { Run } from '../state/runs.svelte.ts'
  import { attempt } from '../state/toasts.svelte.ts'
  import Menu from '../ui/Menu.svelte'

  const { project, analysis, run }: { project: ProjectState; analysis: Analysis; run: Run } = $props()

  const savedName = $derived(analysis.name)
  let name = $derived(savedName)
  let field: HTMLInputElement

  const index = $derived(project.analyses.findIndex(({ id }) => id === analysis.id))
  const items = $derived([
    // The menu hands the focus back to its button as it closes.
    { label: 'Rename', run: () => setTimeout(() => field.select(), 50) },
    { label: 'Duplicate', run: () => duplicateAnalysis(analysis) },
    { label: 'Move up', run: () => moveAnalysis(analysis.id, index - 1), disabled: index === 0 },
    {
      label: 'Move down',
      run: () => moveAnalysis(analysis.id, index + 1),
      disabled: index === project.analyses.length - 1,
    },
    { label: 'Delete', run: () => deleteAnalysis(analysis), separated: true },
  ])

  async function rename() {
    const { id } = analysis
    const wanted = name.trim()
    if (wanted && wanted !== savedName) await attempt(() => engine.renameAnalysis(id, wanted))
    name = savedName
  }

  function press({ key }: KeyboardEvent) {
    if (key === 'Escape') name = savedName
    if (key === 'Escape' || key === 'Enter') field.blur()
  }
</script>

<h1 class="visually-hidden">{analysis.name}</h1>
<input
  class="input grow"
  aria-label="Name of the analysis"
  title="Click to rename"
  spellcheck="false"
  bind:this={field}
  bind:value={name}
  onchange={rename}
  onkeydown={press}
/>
<TableActions
  {run}
  tables={['models', 'outcomes', 'subgroups', 'first-stage', 'effects', 'estimators', 'tests', 'each', 'aggregate']}
  prominent
/>
<Menu class="button icon" label="More for this analysis" {items}><Ellipsis size={16} /></Menu>

<style>
  .input {
    margin-left: -0.5625rem;
    border-color: transparent;
    font-size: var(--text-lg);
    font-weight: 600;
    letter-spacing: -0.015em;
  }

  .input:hover {
    border-color: var(--line-strong);
  }
</style>
