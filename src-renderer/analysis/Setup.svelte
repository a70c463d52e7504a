<script lang="ts">
  import type { AnalysisDraft, ProjectState } from '../../src-core/port/project.ts'
  import type { AnalysisResult } from '../../src-core/contract/result.ts'
  import { unquoteName } from '../../src-core/data/table.ts'
  import type { RoleSuggestions } from '../../src-core/data/suggest.ts'
  import Disclosure from '../ui/Disclosure.svelte'
  import Advanced from './Advanced.svelte'
  import EstimatorChoice from './EstimatorChoice.svelte'
  import Hypothesis from './Hypothesis.svelte'
  import InstrumentRole from './InstrumentRole.svelte'
  import OutcomeRole from './OutcomeRole.svelte'
  import RoleBox from './roles/RoleBox.svelte'
  import SampleBox from './SampleBox.svelte'

  interface Props {
    project: ProjectState
    draft: AnalysisDraft
    result?: AnalysisResult
    suggested?: RoleSuggestions
    onchange(changes: AnalysisDraft): void
    ontreatment(): void
  }

  const { project, draft, result, suggested, onchange, ontreatment }: Props = $props()

  const box = $derived({ project, draft, onchange })
  const tested = $derived(draft.param ?? [])
  // One term can stand for many coefficients, as a factor does. A joint result has a null value for each.
  const coefficients = $derived(Math.max(tested.length, result?.each?.length ?? 0, [result?.null].flat().length))
  const isSeveral = $derived(
    coefficients > 1 || draft.testing === 'combination' || (result !== undefined && result.estimate === undefined),
  )
  const panel = $derived(draft.cluster?.length && draft.time ? [draft.cluster[0], draft.time].map(unquoteName) : [])
</script>

<OutcomeRole {...box} />
<RoleBox id="effect" {...box}>
  {#snippet aside()}
    <button type="button" class="link" onclick={ontreatment}>Build a treatment…</button>
  {/snippet}
</RoleBox>
<InstrumentRole {...box} />
{#if tested.length && isSeveral}<Hypothesis {draft} count={coefficients} {onchange} />{/if}
<EstimatorChoice {draft} {result} {onchange} />
<RoleBox id="controls" {...box} />
<RoleBox id="fixedEffects" {...box} suggestions={panel} />
<RoleBox id="cluster" {...box} suggestions={draft.cluster?.length ? [] : suggested?.cluster} />
{#if draft.cluster?.length === 2}<p class="hint two-way">
    Two-way clustering. Remove one column for the usual kind.
  </p>{/if}
<RoleBox id="time" {...box} suggestions={draft.time ? [] : suggested?.time} />
<RoleBox id="weights" {...box} />
<SampleBox {project} where={draft.where} onchange={(where) => onchange({ where })} />
<RoleBox id="splitBy" {...box} />
<Disclosure title="Advanced">
  <Advanced {...box} tests={Object.keys(result?.tests ?? {})} />
</Disclosure>

<style>
  .two-way {
    margin-top: -0.5rem;
  }

  .link {
    font-size: var(--text-xs);
  }
</style>
