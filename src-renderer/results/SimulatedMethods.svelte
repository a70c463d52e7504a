<!-- @component The choice of tests for a simulation, which starts from those of its last result. -->
<script lang="ts">
  import { methodsIn } from '../../src-core/report/rates.ts'
  import type { Run } from '../state/runs.svelte.ts'
  import MethodPicker from './MethodPicker.svelte'

  interface Props {
    run: Run<'check' | 'placebo' | 'simulate'>
    options: { methods?: string[] }
    onchange(changes: { methods?: string[] }): void
  }

  const { run, options, onchange }: Props = $props()

  const current = $derived(methodsIn(run.saved?.item.result.runs ?? []).map(([id]) => id))
</script>

<MethodPicker chosen={options.methods} {current} onchange={(methods) => onchange({ methods })} />
