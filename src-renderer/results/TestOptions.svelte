<!-- @component The settings that analyses and simulations share. -->
<script lang="ts">
  import type { AnalysisDraft } from '../../src-core/port/project.ts'
  import { DEFAULT_SEED, type Tail, type WildWeights } from '../../src-core/contract/spec.ts'
  import { formatShort } from '../../src-core/report/format.ts'
  import NumberField from '../ui/NumberField.svelte'
  import SelectField from '../ui/SelectField.svelte'

  type Options = Pick<AnalysisDraft, 'level' | 'tail' | 'wildWeights' | 'seed'>

  const { options, onchange }: { options: Options; onchange(changes: Options): void } = $props()

  const TAILS: [Tail, string][] = [
    ['symmetric', 'Two-sided, symmetric'],
    ['equal-tail', 'Two-sided, equal-tail'],
    ['upper', 'One-sided: effect above the null'],
    ['lower', 'One-sided: effect below the null'],
  ]
  const WEIGHTS: [WildWeights, string][] = [
    ['auto', 'Automatic'],
    ['rademacher', 'Rademacher (two points)'],
    ['webb', 'Webb (six points)'],
    ['four-point', 'Four points'],
    ['mammen', 'Mammen'],
    ['normal', 'Normal'],
  ]
  const scaled = (value: number | undefined, factor: number) => value && Number(formatShort(value * factor, 12))
</script>

<div class="pair">
  <NumberField
    label="Confidence, %"
    value={scaled(options.level, 100)}
    placeholder="95"
    min={50}
    below={100}
    onchange={(percent) => onchange({ level: scaled(percent, 0.01) })}
  />
  <NumberField
    label="Seed"
    value={options.seed}
    placeholder={String(DEFAULT_SEED)}
    whole
    onchange={(seed) => onchange({ seed })}
  />
</div>
<SelectField
  label="p-values"
  value={options.tail ?? 'symmetric'}
  options={TAILS}
  onchange={(tail) => onchange({ tail })}
/>
<SelectField
  label="Bootstrap weights"
  value={options.wildWeights ?? 'auto'}
  options={WEIGHTS}
  hint="Automatic is Webb's for 12 clusters or fewer, and Rademacher for more."
  onchange={(wildWeights) => onchange({ wildWeights })}
/>
