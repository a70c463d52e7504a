<script lang="ts">
  import { app } from '../state/app.svelte.ts'
  import { files } from '../state/files.svelte.ts'
  import Notice from '../ui/Notice.svelte'
</script>

<div class="banners" role="status">
  {#if app.connection === 'reconnecting'}
    <Notice tone="warn">Reconnecting to the engine. Your project is saved.</Notice>
  {:else if app.connection === 'lost'}
    <Notice tone="bad">The engine has stopped. Your project is saved: start Wildly again and reopen it.</Notice>
  {:else if app.project?.readOnly}
    <Notice tone="warn">
      This project cannot be written where it is. Save it somewhere else to change it.
      {#snippet action()}<button class="button small" onclick={() => files.saveAs()}>Save as…</button>{/snippet}
    </Notice>
  {/if}
</div>

<style>
  .banners {
    --radius-lg: 0;
  }
</style>
