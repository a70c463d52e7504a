<script lang="ts">
  import ChartScatter from '@lucide/svelte/icons/chart-scatter'
  import Check from '@lucide/svelte/icons/check'
  import EmptyState from '../ui/EmptyState.svelte'
  import { ROLES, type RoleId } from './roles/roles.ts'

  const { missing }: { missing: readonly RoleId[] } = $props()

  const STEPS = [
    ['outcome', 'What you want to explain, such as wages or test scores.'],
    ['effect', 'The policy or cause. If no column marks who is treated, choose “Build a treatment”.'],
    ['cluster', 'The groups in which the policy was decided, such as states or schools.'],
  ] as const

  function goTo(role: RoleId) {
    const field = document.getElementById(`role-${role}`)
    field?.focus()
    field?.click()
  }
</script>

<EmptyState
  icon={ChartScatter}
  title="Three choices give a result"
  text="Fill these boxes on the left: click one and pick a column, or drag a column in."
>
  <ol class="plain-list stack tight">
    {#each STEPS as [role, text], index (role)}
      {@const done = !missing.includes(role)}
      <li>
        <button class="card" onclick={() => goTo(role)}>
          <span class={['number', done ? 'tone-good' : 'tone-accent']}>
            {#if done}<Check size={14} /><span class="visually-hidden">Done:</span>{:else}{index + 1}{/if}
          </span>
          <span><strong>{ROLES[role].name}</strong><span class="text muted">{text}</span></span>
        </button>
      </li>
    {/each}
  </ol>
</EmptyState>

<style>
  .card {
    display: flex;
    gap: 0.75rem;
    width: 100%;
    padding: 0.75rem 1rem;
    text-align: left;
  }

  .card:hover {
    border-color: var(--accent);
  }

  .number {
    position: relative;
    display: grid;
    flex: none;
    place-items: center;
    width: 1.5rem;
    height: 1.5rem;
    border-radius: 50%;
    font-size: var(--text-xs);
    font-weight: 600;
  }

  .text {
    display: block;
    font-size: var(--text-sm);
  }
</style>
