<!-- @component The effect in each subgroup and their difference, each with its own verdict. -->
<script lang="ts">
  import type { AnalysisResult, Difference, Subgroup } from '../../../src-core/contract/result.ts'
  import { effectDecimals, shortLabelOf } from '../../../src-core/report/describe.ts'
  import {
    formatCount,
    formatFixed,
    formatP,
    formatPercent,
    formatSet,
    typeset,
  } from '../../../src-core/report/format.ts'
  import { labellerFor } from '../../../src-core/report/labels.ts'
  import { leadingTest } from '../../../src-core/report/tables/coefficients.ts'
  import { subgroupName } from '../../../src-core/report/tables/subgroups.ts'
  import GradeBadge from '../../results/GradeBadge.svelte'
  import TableActions from '../../results/TableActions.svelte'
  import { reportLayout } from '../../state/edits.svelte.ts'
  import type { Run } from '../../state/runs.svelte.ts'
  import Card from '../../ui/Card.svelte'
  import Disclosure from '../../ui/Disclosure.svelte'
  import ScrollArea from '../../ui/ScrollArea.svelte'
  import { differenceConclusion } from './conclusion.ts'

  const { run, result, splitBy }: { run: Run; result: AnalysisResult; splitBy: string } = $props()

  const labeller = $derived(labellerFor([result], reportLayout().spec))
  const decimals = $derived(effectDecimals(result, result))
  const rows = $derived.by((): { name: string; part: Subgroup | Difference }[] => {
    const { groups = [], difference } = result
    const named = groups.map((part) => ({ name: subgroupName(part, splitBy, labeller), part }))
    if (!difference) return named
    const isJoint = 'tests' in difference && difference.estimate === undefined
    return [...named, { name: isJoint ? 'Equal effects' : 'Difference', part: difference }]
  })
  const compared = $derived(rows.filter(({ part }) => 'label' in part && 'tests' in part).map(({ name }) => name))
</script>

<Card title="Subgroups">
  {#snippet actions()}<TableActions {run} tables={['subgroups']} />{/snippet}
  <ScrollArea label="Effects by subgroup">
    <table class="figures">
      <thead>
        <tr>
          <th scope="col" class="left">{labeller.term(splitBy)}</th>
          <th scope="col">Rows</th>
          <th scope="col">Estimate</th>
          <th scope="col">{formatPercent(result.level)} interval</th>
          <th scope="col">p-value</th>
          <th scope="col" class="left">Test</th>
          <th scope="col" class="left">Verdict</th>
        </tr>
      </thead>
      <tbody>
        {#each rows as { name, part }, place (place)}
          <tr>
            <th scope="row" class="left">{name}</th>
            {#if 'unavailable' in part}
              <td class="left muted reason" colspan="6">{part.unavailable}</td>
            {:else}
              {@const test = leadingTest(part)}
              <td>{formatCount(part.n)}</td>
              <td>{part.estimate === undefined ? '' : typeset(formatFixed(part.estimate, decimals))}</td>
              <td>{test?.ci ? typeset(formatSet(test.ci, decimals)) : ''}</td>
              <td>{test ? formatP(test) : 'n/a'}</td>
              <td class="left">{test ? shortLabelOf(test) : ''}</td>
              <td class="left"><GradeBadge grade={part.verdict.grade} /></td>
            {/if}
          </tr>
        {/each}
      </tbody>
    </table>
  </ScrollArea>
  {#if result.difference && 'tests' in result.difference}
    <p>{differenceConclusion(result.difference, compared, result.level)}</p>
  {/if}
  <Disclosure title="Reasons for these verdicts">
    {#each rows as { name, part }, place (place)}
      {#if 'verdict' in part}
        {@const { findings = [], reasons } = part.verdict}
        <div>
          <strong>{name}</strong>
          <ul class="bullets">
            {#each [...findings.map(({ message }) => message), ...reasons, ...('warnings' in part ? part.warnings : [])] as reason, index (index)}
              <li>{reason}</li>
            {/each}
          </ul>
        </div>
      {/if}
    {/each}
  </Disclosure>
</Card>

<style>
  .figures :is(th, td) {
    vertical-align: middle;
  }

  .figures .reason {
    white-space: normal;
  }
</style>
