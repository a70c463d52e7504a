<!-- @component The estimate as a sentence, and the rows that it is of. -->
<script lang="ts">
  import type { AnalysisResult } from '../../../src-core/contract/result.ts'
  import { estimateInWords } from '../../../src-core/report/in-words.ts'
  import { labellerFor } from '../../../src-core/report/labels.ts'
  import { reportLayout } from '../../state/edits.svelte.ts'

  const { result, where }: { result: AnalysisResult; where?: string } = $props()

  const labeller = $derived(labellerFor([result], reportLayout().spec))
  const sentence = $derived(estimateInWords(result, labeller))
</script>

{#if sentence || where}
  <p>
    {#if where}<strong>Sample: {labeller.condition(where)}.</strong>{/if}
    {sentence}
  </p>
{/if}

<style>
  p {
    overflow-wrap: anywhere;
  }
</style>
