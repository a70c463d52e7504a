<script lang="ts">
  import type { Snippet } from 'svelte'
  import type { Failure } from '../../src-core/contract/errors.ts'
  import Notice from './Notice.svelte'

  const { failure, action }: { failure: Failure; action?: Snippet } = $props()
</script>

<Notice tone="bad" {action}>
  <p><strong>{failure.problem}</strong></p>
  <p>{failure.remedy}</p>
</Notice>
