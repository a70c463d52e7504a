<script lang="ts">
  import type { AnalysisResult } from '../../../src-core/contract/result.ts'
  import { countOf, formatCount, formatFixed, joinWords } from '../../../src-core/report/format.ts'
  import Term from '../../results/Term.svelte'
  import Disclosure from '../../ui/Disclosure.svelte'

  const { result }: { result: AnalysisResult } = $props()

  const { sample, n: used } = $derived(result.micro ?? result)
  const { rho, gStar, treatment } = $derived(result.diagnostics)
  const summary = $derived(
    used === sample.rows
      ? `All ${countOf(used, 'row')} used`
      : `${formatCount(sample.rows - used)} of ${countOf(sample.rows, 'row')} dropped`,
  )
  const collinear = $derived(
    result.collinear.length > 0 && `${countOf(result.collinear.length, 'collinear term')} dropped`,
  )
  const gStars = $derived(
    (
      [
        ['at rho = 0', gStar?.rho0],
        ['at the estimated rho', rho === undefined ? undefined : gStar?.rhoHat],
        ['at your rho', gStar?.chosen],
        ['at rho = 1', gStar?.rho1],
      ] as const
    ).flatMap(([where, value]) => (value === undefined ? [] : `${formatFixed(value, 2)} ${where}`)),
  )
  const fixedEffects = $derived(
    result.fixedEffects.map(
      ({ name, levels, nested }) => `${name} (${countOf(levels, 'level')}${nested ? ', nested in the clusters' : ''})`,
    ),
  )
</script>

<Disclosure title="Sample and model" summary={[summary, collinear].filter(Boolean).join(' · ')} card>
  <table class="figures" aria-label="Rows used and dropped">
    <tbody>
      <tr><th scope="row" class="left">Rows in the data</th><td>{formatCount(sample.rows)}</td></tr>
      {#each sample.dropped as { cause, rows } (cause)}
        <tr><th scope="row" class="left">Dropped: {cause}</th><td>−{formatCount(rows)}</td></tr>
      {/each}
    </tbody>
    <tbody>
      <tr><th scope="row" class="left"><strong>Rows used</strong></th><td><strong>{formatCount(used)}</strong></td></tr>
    </tbody>
  </table>
  <dl>
    <dt>Model</dt>
    <dd><code>{result.formula}</code></dd>
    {#if fixedEffects.length}
      <dt><Term of="fixedEffects" /></dt>
      <dd>{joinWords(fixedEffects)}</dd>
    {/if}
    <dt><Term of="k" /></dt>
    <dd>{formatCount(result.k)}. {result.kRule}</dd>
    {#if sample.singletons > 0}
      <dt><Term of="singletons" /></dt>
      <dd>{countOf(sample.singletons, 'row')}, kept</dd>
    {/if}
    {#if result.collinear.length}
      <dt><Term of="collinear" /></dt>
      <dd>{joinWords(result.collinear)}, dropped</dd>
    {/if}
    {#if treatment}
      <dt><Term of="treatedClusters" text="Treatment" /></dt>
      <dd>{treatment.summary}</dd>
    {/if}
    {#if rho !== undefined}
      <dt><Term of="rho" /></dt>
      <dd>{formatFixed(rho, 4)}</dd>
    {/if}
    {#if gStars.length}
      <dt><Term of="gStar" /></dt>
      <dd>{joinWords(gStars)}</dd>
    {/if}
    <dt><Term of="seed" /></dt>
    <dd>{result.seed}</dd>
  </dl>
</Disclosure>

<style>
  dl {
    display: grid;
    grid-template-columns: fit-content(40%) minmax(0, 1fr);
    align-items: baseline;
    gap: 0.375rem 1.25rem;
    padding: 0.25rem 0.5rem 0;
    font-size: var(--text-sm);
    overflow-wrap: anywhere;
  }

  dt {
    color: var(--muted);
  }
</style>
