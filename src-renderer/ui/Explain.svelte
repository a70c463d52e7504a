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
  <Popover.Content
    class="floating"
    role="dialog"
    aria-label={title}
    strategy="fixed"
    align="start"
    sideOffset={6}
    collisionPadding={12}
    trapFocus={false}
  >
    <div class="note stack tight">
      <strong>{title}</strong>
      <p>{explanation}</p>
      {#if source}<p class="hint">{source}</p>{/if}
    </div>
  </Popover.Content>
</Popover.Root>

<style>
  button {
    text-decoration: underline dotted var(--line-strong);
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
