<!-- @component The few rates that answer the question: the recommended test beside the usual one. -->
<script lang="ts">
  import type { SimulationResult } from '../../src-core/contract/result.ts'
  import { countOf, formatNumber, formatPercent, typeset } from '../../src-core/report/format.ts'
  import { describeTarget, rateOf } from '../../src-core/report/rates.ts'
  import MethodName from './MethodName.svelte'
  import Term from './Term.svelte'

  const { result, unfinished }: { result: SimulationResult; unfinished: boolean } = $props()

  const run = $derived(result.runs.length === 1 ? result.runs[0] : undefined)
  const rates = $derived.by(() => {
    if (!run) return []
    const { method, label } = run.verdict
    const roles = [
      { role: 'Recommended test', id: method, label, rate: rateOf(run, method) ?? rateOf(run, 'recommended') },
      {
        role: 'Usual test',
        id: 'cv1',
        label: run.rates.cv1?.label,
        rate: method === 'cv1' ? undefined : rateOf(run, 'cv1'),
      },
    ]
    return roles.flatMap(({ rate, ...rest }) => (rate ? [{ ...rest, rate }] : []))
  })
  const detectable = $derived(run && result.power?.detectable[run.verdict.method])
</script>

<section class="card stack" aria-label="Summary">
  <div class="row">
    <h2 class="grow">
      {result.effect === 0
        ? 'How often each test finds an effect that is not there'
        : 'How often each test finds the effect'}
    </h2>
    {#if unfinished}<span class="badge">So far</span>{:else if result.stopped}<span class="badge">
        Stopped early
      </span>{/if}
  </div>
  {#if rates.length}
    <dl>
      {#each rates as { role, id, label, rate } (role)}
        <div>
          <dt class="muted">{role}</dt>
          <dd class="figure">
            {formatPercent(rate.rate, 1)}
            <span class="hint"><Term of="monteCarloError" text="± {formatPercent(rate.se, 1)}" /></span>
          </dd>
          <dd><MethodName {id} {label} /></dd>
        </div>
      {/each}
      {#if typeof detectable === 'number'}
        <div>
          <dt class="muted"><Term of="detectable" /></dt>
          <dd class="figure">{typeset(formatNumber(detectable))}</dd>
          <dd>by the recommended test</dd>
        </div>
      {/if}
    </dl>
  {/if}
  <p>
    {describeTarget(result)}
    {#if result.effect === 0}More means false findings; much less means that real effects are missed too.{/if}
    {#if run && !unfinished}<span class="muted">From {countOf(run.reps, 'replication')}.</span>{/if}
  </p>
  {#if result.conclusion && !unfinished}<p><strong>{result.conclusion}</strong></p>{/if}
</section>

<style>
  dl {
    display: grid;
    grid-template-columns: repeat(auto-fit, minmax(9rem, max-content));
    gap: 0.75rem 2.5rem;
    font-size: var(--text-sm);
  }

  .figure {
    font-size: var(--text-2xl);
    font-variant-numeric: tabular-nums;
    font-weight: 600;
    line-height: 1.3;
  }

  .hint {
    font-weight: 400;
  }
</style>
