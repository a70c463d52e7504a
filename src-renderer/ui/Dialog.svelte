<script lang="ts">
  import X from '@lucide/svelte/icons/x'
  import type { Snippet } from 'svelte'

  interface Props {
    title: string
    description?: string
    wide?: boolean
    onclose(): void
    onsubmit?(): void
    children: Snippet
    actions?: Snippet
  }

  const { title, description, wide = false, onclose, onsubmit, children, actions }: Props = $props()
  const id = $props.id()

  function showModal(dialog: HTMLDialogElement) {
    const opener = document.activeElement
    dialog.showModal()
    return () => {
      dialog.close()
      if (opener instanceof HTMLElement) opener.focus()
    }
  }

  function submit(event: SubmitEvent) {
    event.preventDefault()
    onsubmit?.()
  }
</script>

<dialog class={{ wide }} aria-labelledby={id} {@attach showModal} oncancel={onclose}>
  <form onsubmit={submit}>
    <div class="heading">
      <h2 {id}>{title}</h2>
      {#if description}<p class="muted">{description}</p>{/if}
    </div>
    <div class="body stack loose">{@render children()}</div>
    {#if actions}
      <div class="actions row">{@render actions()}</div>
    {/if}
    <button type="button" class="button icon close" aria-label="Close" onclick={onclose}><X size={16} /></button>
  </form>
</dialog>

<style>
  dialog {
    width: 34rem;
    max-width: calc(100vw - 3rem);
    max-height: none;
    padding: 0;
    border: 1px solid var(--line);
    border-radius: 12px;
    background: var(--surface);
    box-shadow: var(--shadow-raised);
    color: inherit;
  }

  dialog.wide {
    width: 62rem;
  }

  dialog::backdrop {
    background: rgb(15 18 22 / 45%);
  }

  form {
    display: flex;
    flex-direction: column;
    max-height: calc(100vh - 3rem);
  }

  .heading {
    display: grid;
    gap: 0.25rem;
    padding: 1.25rem 3.5rem 0.75rem 1.5rem;
  }

  .body {
    position: relative;
    padding: 0.25rem 1.5rem 1.25rem;
    overflow-y: auto;
  }

  .actions {
    justify-content: flex-end;
    padding: 0.75rem 1.5rem;
    border-top: 1px solid var(--line);
  }

  .close {
    position: absolute;
    top: 0.875rem;
    right: 0.875rem;
  }
</style>
