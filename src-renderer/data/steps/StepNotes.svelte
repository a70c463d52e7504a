<!-- @component What a step did, then whatever else it has to say. -->
<script lang="ts">
  import Notice from '../../ui/Notice.svelte'
  import { withoutFlags } from '../../ui/without-flags.ts'

  const { notes }: { notes: readonly string[] } = $props()
</script>

<Notice tone={notes.length > 1 ? 'warn' : 'accent'}>
  <div class="stack tight">
    {#each notes as note, place (place)}<p>{withoutFlags(note)}</p>{/each}
  </div>
</Notice>
