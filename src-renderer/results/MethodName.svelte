<script lang="ts">
  import { catalogue } from '../state/connection.ts'
  import Explain from '../ui/Explain.svelte'
  import { citation } from './citation.ts'

  const { id, label }: { id: string; label: string } = $props()
  const method = $derived(catalogue.methods.find((other) => other.id === id))
</script>

{#if method}
  <Explain text={label} explanation={method.explanation} source={citation(method.source)} />
{:else}
  {label}
{/if}
