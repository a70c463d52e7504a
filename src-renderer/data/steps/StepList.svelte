<script lang="ts">
  import Pencil from '@lucide/svelte/icons/pencil'
  import Trash from '@lucide/svelte/icons/trash'
  import type { ProjectState } from '../../../src-core/port/project.ts'
  import { describeStep } from '../../../src-core/data/steps.ts'
  import { countOf } from '../../../src-core/report/format.ts'
  import { attempt } from '../../state/toasts.svelte.ts'
  import FailureNotice from '../../ui/FailureNotice.svelte'
  import IconButton from '../../ui/IconButton.svelte'
  import { withoutFlags } from '../../ui/without-flags.ts'
  import { removeStep } from './save-step.ts'

  const { project, onedit }: { project: ProjectState; onedit(index: number): void } = $props()
</script>

{#if project.steps.length}
  <ol class="plain-list stack tight" aria-label="Steps">
    {#each project.steps as step, index (index)}
      {@const text = describeStep(step)}
      {@const [first, ...more] = project.data.stepNotes?.at(index) ?? []}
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
        {#if more.length > 0}
          <details class="hint note">
            <summary>{first} <span class="link">{countOf(more.length, 'note')}</span></summary>
            {#each more as note, place (place)}<p>{withoutFlags(note)}</p>{/each}
          </details>
        {:else if first}
          <p class="hint note">{first}</p>
        {/if}
        {#if project.data.brokenStep?.index === index}<FailureNotice failure={project.data.brokenStep.failure} />{/if}
      </li>
    {/each}
  </ol>
{:else}
  <p class="hint">
    None yet. New columns, filters, joins and other steps are listed here, to edit or remove. Your file is never
    changed.
  </p>
{/if}

<style>
  .note {
    padding-left: 0.625rem;
    overflow-wrap: anywhere;
  }

  .note p {
    margin-top: 0.375rem;
  }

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
