<!-- @component How several tested coefficients are taken. -->
<script lang="ts">
  import type { AnalysisDraft } from '../../src-core/port/project.ts'
  import NumberListField from '../ui/NumberListField.svelte'
  import SelectField from '../ui/SelectField.svelte'

  interface Props {
    draft: AnalysisDraft
    /** How many coefficients the tested terms stand for. */
    count: number
    onchange(changes: AnalysisDraft): void
  }

  const { draft, count, onchange }: Props = $props()

  const WAYS = [
    ['joint', 'All at once'],
    ['each', 'One by one (event study)'],
    ['combination', 'As a weighted sum'],
  ] as const
  const ones = $derived(Array<number>(count).fill(1))

  function choose(testing: NonNullable<AnalysisDraft['testing']>) {
    const summing = testing === 'combination'
    onchange({
      testing,
      combination: summing ? ones : undefined,
      null: Array.isArray(draft.null) && summing ? undefined : draft.null,
    })
  }
</script>

<SelectField label="Test the coefficients" value={draft.testing ?? 'joint'} options={WAYS} onchange={choose} />
{#if draft.testing === 'combination'}
  <NumberListField
    label="Multipliers"
    values={draft.combination}
    hint="One for each coefficient, in order. 1, -1 tests a difference."
    onchange={(combination) => onchange({ combination: combination ?? ones })}
  />
{/if}
