<!-- @component The test's false effects on the user's own design. It is measured in the background once a result is there. -->
<script lang="ts" module>
  /** The results that were measured, or whose measuring the user stopped. Each starts by itself only once. */
  const started = new WeakSet<object>()
</script>

<script lang="ts">
  import { formatCount, formatPercent } from '../../../src-core/report/format.ts'
  import type { AnalysisItem } from '../../../src-core/report/model.ts'
  import { engine } from '../../state/connection.ts'
  import type { Run } from '../../state/runs.svelte.ts'
  import { attempt } from '../../state/toasts.svelte.ts'

  const { run, item }: { run: Run<'test'>; item: AnalysisItem } = $props()

  /** A user who is still filling in the model would only interrupt it. */
  const PAUSE_MS = 400

  const verification = $derived(item.result.verdict.verification)
  const { grade, findings = [] } = $derived(item.result.verdict)
  const awaitsFix = $derived(grade === 'unreliable' && findings.length > 0)
  const isDue = $derived(!item.spec.verify && !awaitsFix && !run.stale && !run.busy && !run.failure)
  const percent = (rate: number | undefined) => (rate === undefined ? '' : formatPercent(rate, 1))

  function verify() {
    started.add(item)
    void attempt(() => engine.verify(run.id))
  }

  $effect(() => {
    const timer = isDue && !started.has(item) ? setTimeout(verify, PAUSE_MS) : undefined
    return () => clearTimeout(timer)
  })
</script>

<div aria-live="polite">
  {#if verification}
    <details>
      <summary><strong>{verification.summary}</strong></summary>
      <table>
        <caption class="hint">
          False effects in {formatCount(verification.reps)} samples with your regressors and clusters, and no effect
        </caption>
        <thead>
          <tr><th scope="col">Drawn with</th><th scope="col">This test</th><th scope="col">The usual one</th></tr>
        </thead>
        <tbody>
          {#each verification.laws as { id, label, rate, usualRate } (id)}
            <tr><th scope="row">{label}</th><td>{percent(rate)}</td><td>{percent(usualRate)}</td></tr>
          {/each}
        </tbody>
      </table>
    </details>
  {:else if run.verifying}
    <p class="muted">
      Measuring this test on your design… <span aria-hidden="true">
        {formatPercent(run.progress?.fraction ?? 0, 0)}
      </span>
      <button class="link" onclick={() => attempt(() => engine.cancel(run.id))}>Stop</button>
    </p>
  {:else if isDue}
    <p class="muted">
      This test has not been measured on your design yet. <button class="link" onclick={verify}>Measure it</button>
    </p>
  {/if}
</div>

<style>
  summary {
    cursor: pointer;
  }

  table {
    margin: 0.5rem 0 0 1rem;
    font-size: var(--text-sm);
    font-variant-numeric: tabular-nums;
  }

  caption {
    caption-side: bottom;
    text-align: left;
  }

  th,
  td {
    padding: 0.125rem 1.5rem 0.125rem 0;
    text-align: left;
  }

  tbody th {
    font-weight: 400;
  }

  tbody th::first-letter {
    text-transform: uppercase;
  }
</style>
