<!-- @component A statistic's name, which opens its explanation and source. -->
<script lang="ts">
  import { GLOSSARY, type GlossaryKey } from '../../src-core/report/glossary.ts'
  import Explain from '../ui/Explain.svelte'
  import { citation } from './citation.ts'

  const { of, text }: { of: GlossaryKey; text?: string } = $props()
  const { term, explanation, source } = $derived(GLOSSARY[of])
</script>

<Explain text={text ?? term} title={term} {explanation} source={source && citation(source)} />
