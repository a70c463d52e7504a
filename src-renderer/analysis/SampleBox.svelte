<!-- @component The rows that one analysis or table uses, as conditions that are added by pointing. -->
<script lang="ts">
  import X from '@lucide/svelte/icons/x'
  import type { ProjectState } from '../../src-core/port/project.ts'
  import { labellerFor } from '../../src-core/report/labels.ts'
  import ConditionDialog from './ConditionDialog.svelte'
  import { conditionsOf, filterOf } from './conditions.ts'

  interface Props {
    project: ProjectState
    where: string | undefined
    onchange(where: string | undefined): void
  }

  const { project, where, onchange }: Props = $props()
  const id = $props.id()
  const names = labellerFor([])

  /** The place of the condition in the dialog; one past the last adds another. */
  let editing = $state<number>()
  let adder: HTMLElement
  const conditions = $derived(conditionsOf(where))
  const shared = $derived(project.steps.flatMap((step) => (step.type === 'filter' ? [step.expression] : [])))

  function remove(place: number) {
    adder.focus()
    onchange(filterOf(conditions.toSpliced(place, 1)))
  }
</script>

<div class="field" role="group" aria-labelledby={id}>
  <div class="row">
    <span {id} class="label grow">Sample</span>
    <button
      type="button"
      class="link"
      bind:this={adder}
      onclick={() => {
        editing = conditions.length
      }}
    >
      Add a condition…
    </button>
  </div>
  <div class="box">
    {#each conditions as condition, place (place)}
      {@const text = names.condition(condition)}
      <span class="chip tone-warn">
        <button
          type="button"
          class="text"
          onclick={() => {
            editing = place
          }}
        >
          {text}
        </button>
        <button type="button" class="remove" aria-label="Remove {text}" onclick={() => remove(place)}>
          <X size={12} />
        </button>
      </span>
    {:else}
      <button
        type="button"
        class="text muted grow"
        onclick={() => {
          editing = 0
        }}
      >
        All rows
      </button>
    {/each}
  </div>
  {#if shared.length > 0}
    <p class="hint">Within the filter under Data: {shared.map((filter) => names.condition(filter)).join('; ')}</p>
  {/if}
</div>

{#if editing !== undefined}
  {@const place = editing}
  <ConditionDialog
    {project}
    existing={conditions.at(place)}
    onsave={(condition) => onchange(filterOf(conditions.toSpliced(place, 1, condition)))}
    onclose={() => {
      editing = undefined
    }}
  />
{/if}

<style>
  .link {
    font-size: var(--text-xs);
  }

  .box {
    display: flex;
    flex-wrap: wrap;
    gap: 3px;
    padding: 3px;
    border: 1px solid var(--line-strong);
    border-radius: var(--radius);
    font-size: var(--text-sm);
  }

  .chip {
    display: flex;
    border-radius: 4px;
    font-weight: 500;
  }

  .text {
    min-width: 1.5rem;
    min-height: 1.5rem;
    padding-left: 0.375rem;
    text-align: left;
    overflow-wrap: anywhere;
  }

  .remove {
    display: grid;
    flex: none;
    place-items: center;
    width: 1.5rem;
  }
</style>
