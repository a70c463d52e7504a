<script lang="ts">
  import ShieldCheck from '@lucide/svelte/icons/shield-check'
  import type { Snippet } from 'svelte'
  import type { AnalysisResult, TestResult } from '../../../src-core/contract/result.ts'
  import { effectDecimals, recommendedTest } from '../../../src-core/report/describe.ts'
  import {
    formatFixed,
    formatP,
    formatPercent,
    formatPPrecision,
    formatSet,
    typeset,
  } from '../../../src-core/report/format.ts'
  import { coefficientScale, leadingEffect } from '../../../src-core/report/marginal.ts'
  import GradeBadge from '../../results/GradeBadge.svelte'
  import MethodName from '../../results/MethodName.svelte'
  import Term from '../../results/Term.svelte'
  import { conclusion } from './conclusion.ts'
  import Facts from './Facts.svelte'
  import InWords from './InWords.svelte'

  interface Props {
    result: AnalysisResult
    where?: string
    simulated: boolean
    oncheck(): void
    /** Adds the recommended test, where the user's choice of tests leaves it out. */
    onrecommended(): void
    /** Adds the bootstrap that gave way to a quick test. */
    onslower(method: string): void
    findings: Snippet
    /** Follows the conclusion. */
    details: Snippet
    verification: Snippet
  }

  const { result, where, simulated, oncheck, onrecommended, onslower, findings, details, verification }: Props =
    $props()

  const { verdict } = $derived(result)
  const reasons = $derived(verdict.reasons.filter((reason) => reason !== verdict.verification?.summary))
  const test = $derived(recommendedTest(result))
  const attempted: TestResult | undefined = $derived(result.tests[verdict.method])
  const decimals = $derived(effectDecimals(result, result))
  const estimate = $derived(test?.estimate ?? result.estimate)
  const leading = $derived(leadingEffect(result, test?.ci))
  const precision = $derived(test && formatPPrecision(test))
</script>

<section class="card verdict" aria-label="Verdict">
  {@render findings()}
  <div class="answer stack">
    <div class="row wrap">
      <h2 class="grow">
        {estimate === undefined
          ? 'Joint effect'
          : `${result.breakdown ? 'Average effect' : 'Effect'} of ${result.param}`} on {result.outcome}{result.breakdown
          ? ' after the start'
          : ''}
      </h2>
      {#if simulated}<span class="badge">Simulated data</span>{/if}
    </div>
    {#if estimate === undefined}<p class="hint terms">of {result.param}</p>{/if}
    {#if leading}
      <dl class="headline">
        <div>
          <dt><Term of={leading.key} text={leading.name} /></dt>
          <dd>
            {typeset(leading.figure)}
            {#if leading.spread}<span class="hint">{leading.spread.name} {typeset(leading.spread.figure)}</span>{/if}
          </dd>
        </div>
      </dl>
    {/if}
    <dl class={['headline', { second: leading }]}>
      {#if estimate !== undefined}
        <div>
          <dt><Term of="estimate" text={coefficientScale(result) ? 'Coefficient' : undefined} /></dt>
          <dd>{typeset(formatFixed(estimate, decimals))}</dd>
        </div>
      {/if}
      {#if test?.ci}
        <div>
          <dt><Term of="ci" text="{formatPercent(result.level)} interval" /></dt>
          <dd>{typeset(formatSet(test.ci, decimals))}</dd>
        </div>
      {/if}
      {#if test}
        <div>
          <dt><Term of="p" /></dt>
          <dd>
            {formatP(test)}
            {#if precision}<span class="hint">
                <Term of={test.enumerated ? 'pInterval' : 'pSe'} text={precision} />
              </span>{/if}
          </dd>
        </div>
      {/if}
    </dl>
    <InWords {result} {where} />
    {#if test}
      <p aria-live="polite">{conclusion(result, test)}</p>
    {:else if attempted && 'unavailable' in attempted}
      <p>There is no p-value to report. {attempted.unavailable}</p>
    {:else}
      <p>
        The recommended test is not among those you chose. <button class="link" onclick={onrecommended}>Add it</button>
      </p>
    {/if}
    {@render details()}
  </div>

  <div class="advice stack">
    <div class="row wrap">
      <GradeBadge grade={verdict.grade} />
      <div class="method">
        <span class="muted">
          <Term
            of="verdict"
            text={verdict.grade === 'unreliable' && !verdict.findings?.length
              ? 'Best available test:'
              : 'Recommended test:'}
          />
        </span>
        <strong><MethodName id={verdict.method} label={verdict.label} /></strong>
      </div>
    </div>
    {@render verification()}
    <ul class="bullets">
      {#each reasons as reason, index (index)}<li>{reason}</li>{/each}
    </ul>
    {#if verdict.slower && !(verdict.slower.method in result.tests)}
      {@const { method } = verdict.slower}
      <p><button class="button small" onclick={() => onslower(method)}>Run the bootstrap too</button></p>
    {/if}
    <div class="check-row">
      <p class="hint grow">{verdict.assumes}</p>
      <button class="button" onclick={oncheck}><ShieldCheck size={15} />Run a design check</button>
    </div>
  </div>

  <Facts {result} />
</section>

<style>
  .verdict {
    padding: 0;
  }

  .answer,
  .advice {
    padding: 1.125rem 1.25rem;
  }

  .advice {
    border-block: 1px solid var(--line);
  }

  .terms {
    margin-top: -0.625rem;
    overflow-wrap: anywhere;
  }

  .headline {
    display: flex;
    flex-wrap: wrap;
    gap: 0.5rem clamp(1.5rem, 3vw, 3rem);
  }

  dt {
    color: var(--muted);
    font-size: var(--text-sm);
  }

  dd {
    font-size: clamp(1.25rem, 1.9vw, var(--text-2xl));
    font-weight: 600;
    letter-spacing: -0.02em;
    line-height: 1.3;
  }

  .second dd {
    font-size: 1.125rem;
  }

  dd .hint {
    font-weight: 400;
    letter-spacing: 0;
  }

  .method {
    margin-left: 0.25rem;
  }

  .check-row {
    display: flex;
    align-items: flex-end;
    gap: 1.25rem;
  }
</style>
