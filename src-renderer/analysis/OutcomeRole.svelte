<!-- @component The outcome. A new column takes the place of a single one, so a second has a box of its own. -->
<script lang="ts">
  import { tick } from 'svelte'
  import type { AnalysisDraft, ProjectState } from '../../src-core/port/project.ts'
  import { outcomesOf } from './roles/model-roles.ts'
  import RoleBox from './roles/RoleBox.svelte'

  interface Props {
    project: ProjectState
    draft: AnalysisDraft
    onchange(changes: AnalysisDraft): void
  }

  const { project, draft, onchange }: Props = $props()

  let adding = $state(false)
  const isSingle = $derived(outcomesOf(draft).length === 1)

  async function open() {
    adding = true
    await tick()
    document.getElementById('role-anotherOutcome')?.focus()
  }

  function add(changes: AnalysisDraft) {
    adding = false
    document.getElementById('role-outcome')?.focus()
    onchange(changes)
  }
</script>

<RoleBox id="outcome" {project} {draft} {onchange}>
  {#snippet aside()}
    {#if isSingle && !adding}<button type="button" class="link" onclick={open}>Add another…</button>{/if}
  {/snippet}
</RoleBox>
{#if isSingle && adding}<RoleBox id="anotherOutcome" {project} {draft} onchange={add} />{/if}

<style>
  .link {
    font-size: var(--text-xs);
  }
</style>
