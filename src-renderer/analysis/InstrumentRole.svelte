<!-- @component The instruments of what is tested: a link until they are wanted. -->
<script lang="ts">
  import { tick } from 'svelte'
  import type { AnalysisDraft, ProjectState } from '../../src-core/port/project.ts'
  import { takesInstruments } from './roles/model-roles.ts'
  import RoleBox from './roles/RoleBox.svelte'

  interface Props {
    project: ProjectState
    draft: AnalysisDraft
    onchange(changes: AnalysisDraft): void
  }

  const { project, draft, onchange }: Props = $props()

  let wanted = $state(false)

  async function open() {
    wanted = true
    await tick()
    document.getElementById('role-instruments')?.focus()
  }
</script>

{#if wanted || takesInstruments(draft)}
  <RoleBox id="instruments" {project} {draft} {onchange} />
{:else if draft.param?.length}
  <button type="button" class="link" onclick={open}>Use an instrument…</button>
{/if}

<style>
  .link {
    align-self: flex-end;
    min-height: 1.5rem;
    margin-block: -0.625rem -0.5rem;
    font-size: var(--text-xs);
  }
</style>
