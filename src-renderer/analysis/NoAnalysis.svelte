<script lang="ts">
  import ChartScatter from '@lucide/svelte/icons/chart-scatter'
  import { addAnalysis } from '../state/analyses.ts'
  import EmptyState from '../ui/EmptyState.svelte'
</script>

<h1 class="visually-hidden">Analysis</h1>
<EmptyState
  icon={ChartScatter}
  title="No analyses yet"
  text="An analysis tests one effect and says which p-value to trust."
>
  <button class="button primary" onclick={addAnalysis}>Start an analysis</button>
</EmptyState>
