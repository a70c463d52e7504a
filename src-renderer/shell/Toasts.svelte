<script lang="ts">
  import X from '@lucide/svelte/icons/x'
  import { files } from '../state/files.svelte.ts'
  import { toasts } from '../state/toasts.svelte.ts'
  import FailureNotice from '../ui/FailureNotice.svelte'
  import IconButton from '../ui/IconButton.svelte'
  import { COMMANDS } from './commands.ts'
</script>

<div class="toasts stack tight">
  {#if toasts.failure}
    <div class="floating">
      <FailureNotice failure={toasts.failure}>
        {#snippet action()}
          {#if toasts.failure?.kind === 'internal'}
            <button class="button small" onclick={COMMANDS['copy-diagnostics']}>Copy diagnostics</button>
          {/if}
          <IconButton
            icon={X}
            label="Dismiss"
            small
            onclick={() => {
              toasts.failure = undefined
            }}
          />
        {/snippet}
      </FailureNotice>
    </div>
  {/if}
  <div role="status" aria-label="Messages">
    {#if files.opening}
      <p class="floating message row">Opening {files.opening}…</p>
    {:else if toasts.message}
      {@const { text, action } = toasts.message}
      <div class="floating message row">
        <p class="grow">{text}</p>
        {#if action}<button class="button small" onclick={() => action.run()}>{action.label}</button>{/if}
        <IconButton
          icon={X}
          label="Dismiss"
          small
          onclick={() => {
            toasts.message = undefined
          }}
        />
      </div>
    {/if}
  </div>
</div>

<style>
  .toasts {
    position: fixed;
    z-index: 40;
    right: 1.25rem;
    bottom: 1.25rem;
    align-items: flex-end;
    max-width: 32rem;
  }

  .message {
    min-height: 2.625rem;
    padding: 0.4375rem 0.625rem 0.4375rem 0.875rem;
    overflow-wrap: anywhere;
  }
</style>
