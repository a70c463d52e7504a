<script lang="ts">
  import type { Snippet } from 'svelte'
  import type { Failure } from '../../src-core/contract/errors.ts'
  import Notice from './Notice.svelte'
  import { withoutFlags } from './without-flags.ts'

  const { failure, action }: { failure: Failure; action?: Snippet } = $props()
</script>

<Notice tone="bad" {action}>
  <p><strong>{failure.problem}</strong></p>
  <p>{withoutFlags(failure.remedy)}</p>
</Notice>
