<!-- @component What is wrong with the study, each with its fix and the answer "this is intended". -->
<script lang="ts">
  import TriangleAlert from '@lucide/svelte/icons/triangle-alert'
  import type { Verdict } from '../../../src-core/contract/result.ts'
  import { quoteName } from '../../../src-core/data/table.ts'
  import type { AnalysisDraft, ColumnInfo } from '../../../src-core/port/project.ts'
  import SelectField from '../../ui/SelectField.svelte'

  type Finding = NonNullable<Verdict['findings']>[number]

  interface Props {
    verdict: Verdict
    draft: AnalysisDraft
    columns: readonly ColumnInfo[]
    /** The result is out of date, so its fixes may no longer fit the model. */
    disabled: boolean
    onchange(changes: AnalysisDraft): void
  }

  const { verdict, draft, columns, disabled, onchange }: Props = $props()

  function apply(changes: NonNullable<Finding['fix']>['changes'] = {}) {
    onchange(Object.fromEntries(Object.entries(changes).map(([field, value]) => [field, value ?? undefined])))
  }

  function choices(role: 'cluster' | 'cellSize') {
    const usable = columns.filter(({ kind }) => role === 'cluster' || kind === 'number')
    return [['', 'Choose a column'], ...usable.map(({ name }) => [name, name] as const)] as const
  }

  function choose(role: 'cluster' | 'cellSize', name: string) {
    if (name) onchange(role === 'cluster' ? { cluster: [quoteName(name)] } : { cellSize: quoteName(name) })
  }

  function reopen(id: Finding['id']) {
    const rest = draft.accept?.filter((other) => other !== id)
    onchange({ accept: rest?.length ? rest : undefined })
  }
</script>

{#each verdict.findings ?? [] as { id, message, fix, offer } (id)}
  <div class="finding tone-warn" role="group" aria-label="Finding">
    <span class="icon"><TriangleAlert size={18} /></span>
    <div class="stack grow">
      <p>{message}</p>
      <div class="row wrap answers">
        {#if fix?.choose}
          {@const role = fix.choose}
          <SelectField label={fix.label} value="" options={choices(role)} onchange={(name) => choose(role, name)} />
        {:else if fix}
          <button class="button primary" {disabled} onclick={() => apply(fix.changes)}>{fix.label}</button>
        {/if}
        {#if offer}<button class="button" {disabled} onclick={() => apply(offer.changes)}>{offer.label}</button>{/if}
        <button class="button" {disabled} onclick={() => onchange({ accept: [...(draft.accept ?? []), id] })}>
          This is intended
        </button>
      </div>
    </div>
  </div>
{/each}
{#each verdict.accepted ?? [] as { id, message } (id)}
  <p class="accepted hint">
    <strong>Marked as intended, and printed in the report:</strong>
    {message}
    <button class="link" {disabled} onclick={() => reopen(id)}>Reopen</button>
  </p>
{/each}

<style>
  .finding {
    display: flex;
    gap: 0.75rem;
  }

  .finding,
  .accepted {
    padding: 0.875rem 1.25rem;
    border-bottom: 1px solid var(--line);
    overflow-wrap: anywhere;
  }

  .finding:first-child {
    border-start-start-radius: inherit;
    border-start-end-radius: inherit;
  }

  .finding .stack {
    color: var(--ink);
  }

  .icon {
    padding-top: 0.125rem;
  }

  .answers {
    align-items: flex-end;
  }
</style>
