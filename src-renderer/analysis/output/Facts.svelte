<script lang="ts">
  import type { AnalysisResult } from '../../../src-core/contract/result.ts'
  import { formatCount, formatGStar } from '../../../src-core/report/format.ts'
  import type { GlossaryKey } from '../../../src-core/report/glossary.ts'
  import { effectiveClusters } from '../../../src-core/report/describe.ts'
  import { effectiveF, formatF } from '../../../src-core/report/marginal.ts'
  import Term from '../../results/Term.svelte'

  const { result }: { result: AnalysisResult } = $props()

  const facts = $derived.by((): [GlossaryKey, string, string | undefined][] => {
    const gStar = effectiveClusters(result)
    const { treatedClusters } = result.diagnostics
    const strength = effectiveF(result)
    const dropped = result.sample.dropped.reduce((sum, { rows }) => sum + rows, 0)
    return [
      ['n', result.micro ? 'Cell means' : 'Rows used', formatCount(result.n)],
      ['n', 'Rows dropped', dropped ? formatCount(dropped) : undefined],
      ['clusters', 'Clusters', result.clusterings.map(({ count }) => formatCount(count)).join(' and ')],
      ['gStar', 'Effective clusters', gStar === undefined ? undefined : formatGStar(gStar)],
      ['treatedClusters', 'Treated clusters', treatedClusters === undefined ? undefined : formatCount(treatedClusters)],
      ['effectiveF', 'Effective F', strength === undefined ? undefined : formatF(strength)],
    ]
  })
</script>

<dl>
  {#each facts.filter(([, , value]) => value) as [key, name, value] (name)}
    <div>
      <dt class="hint"><Term of={key} text={name} /></dt>
      <dd>{value}</dd>
    </div>
  {/each}
</dl>

<style>
  dl {
    display: flex;
    flex-wrap: wrap;
    gap: 0.25rem clamp(1.125rem, 2.4vw, 2.5rem);
    padding: 0.75rem 1.25rem;
  }

  dd {
    font-weight: 600;
  }
</style>
