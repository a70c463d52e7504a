<!-- @component The estimator and the event study, each shown only where the data call for it or it is in use. -->
<script lang="ts">
  import type { AnalysisResult } from '../../src-core/contract/result.ts'
  import type { AnalysisDraft } from '../../src-core/port/project.ts'
  import { estimatorInfo } from '../../src-core/spec/declared-options.ts'
  import CheckField from '../ui/CheckField.svelte'
  import SelectField from '../ui/SelectField.svelte'
  import { offeredEstimators, panelRoles, withEstimator } from './estimator-choice.ts'

  interface Props {
    draft: AnalysisDraft
    result?: AnalysisResult
    onchange(changes: AnalysisDraft): void
  }

  const { draft, result, onchange }: Props = $props()

  const chosen = $derived(estimatorInfo(draft.estimator))
  const offered = $derived(offeredEstimators(draft, result))
  const isEventStudy = $derived(draft.by === 'event-time')
  const hasStart = $derived(result?.diagnostics.adoption !== undefined && 'by' in chosen.options)
</script>

{#if hasStart || isEventStudy}
  <CheckField
    label="Event study"
    role="switch"
    hint={isEventStudy ? undefined : 'The effect period by period.'}
    checked={isEventStudy}
    onchange={(on) => onchange(on ? { ...panelRoles(draft, result), by: 'event-time' } : { by: undefined })}
  />
{/if}
{#if offered.length > 1}
  <SelectField
    label="Estimator"
    value={chosen.id}
    options={offered.map(({ id, title }) => [id, title] as const)}
    hint={draft.estimator ? chosen.explanation : undefined}
    onchange={(id) => onchange(withEstimator(draft, id, result))}
  />
{/if}
