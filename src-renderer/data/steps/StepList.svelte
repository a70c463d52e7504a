<script lang="ts">
  import Pencil from '@lucide/svelte/icons/pencil'
  import Trash from '@lucide/svelte/icons/trash'
  import type { ProjectState } from '../../../src-core/port/project.ts'
  import { describeStep } from '../../../src-core/data/steps.ts'
  import { attempt } from '../../state/toasts.svelte.ts'
  import FailureNotice from '../../ui/FailureNotice.svelte'
  import IconButton from '../../ui/IconButton.svelte'
  import { removeStep } from './save-step.ts'

  const { project, onedit }: { project: ProjectState; onedit(index: number): void } = $props()
</script>

{#if project.steps.length}
  <ol class="plain-list stack tight" aria-label="Steps">
    {#each project.steps as step, index (index)}
      {@const text = describeStep(step)}
      <li class="stack tight">
        <div class="step">
          <span class="grow">{text}</span>
          {#if step.type !== 'kind'}<IconButton
              icon={Pencil}
              label="Edit: {text}"
              small
              onclick={() => onedit(index)}
            />{/if}
          <IconButton
            icon={Trash}
            label="Remove: {text}"
            small
            onclick={() => attempt(() => removeStep(project, index))}
          />
        </div>
        {#if project.data.brokenStep?.index === index}<FailureNotice failure={project.data.brokenStep.failure} />{/if}
      </li>
    {/each}
  </ol>
{:else}
  <p class="hint">
    None yet. New columns, filters and treatments are listed here, to edit or remove. Your file is never changed.
  </p>
{/if}

<style>
  .step {
    display: flex;
    align-items: center;
    padding: 0.25rem 0.25rem 0.25rem 0.625rem;
    border-radius: var(--radius);
    background: var(--sunken);
    font-size: var(--text-sm);
    overflow-wrap: anywhere;
  }
</style>
