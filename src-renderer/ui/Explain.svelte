<script lang="ts">
  import { Popover } from 'bits-ui'

  interface Props {
    /** The words on the page, which open the explanation. */
    text: string
    title?: string
    explanation: string
    source?: string
  }

  const { text, title = text, explanation, source }: Props = $props()
</script>

<Popover.Root>
  <Popover.Trigger>
    {#snippet child({ props })}
      <button {...props} type="button">{text}</button>
    {/snippet}
  </Popover.Trigger>
  <!-- Out of the tables, whose scrolling frames could clip it. -->
  <Popover.Portal to="main">
    <Popover.Content
      class="floating"
      role="dialog"
      aria-label={title}
      strategy="fixed"
      side="top"
      align="start"
      sideOffset={6}
      collisionPadding={12}
    >
      <div class="note stack tight">
        <strong>{title}</strong>
        <p>{explanation}</p>
        {#if source}<p class="hint">{source}</p>{/if}
      </div>
    </Popover.Content>
  </Popover.Portal>
</Popover.Root>

<style>
  button {
    text-decoration: underline dotted color-mix(in srgb, var(--muted) 70%, transparent);
    text-decoration-thickness: 1px;
    text-underline-offset: 0.25em;
    cursor: help;
  }

  button:hover {
    text-decoration-color: currentcolor;
  }

  .note {
    width: 21rem;
    padding: 0.75rem 0.875rem;
    font-variant-numeric: normal;
  }
</style>
