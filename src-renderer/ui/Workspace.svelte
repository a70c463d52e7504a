<!-- @component The layout of every place: settings on the left, what follows from them on the right. -->
<script lang="ts">
  import type { Snippet } from 'svelte'

  interface Props {
    settingsLabel: string
    /** Stay in view above and below the scrolling settings. */
    top?: Snippet
    bottom?: Snippet
    settings: Snippet
    header: Snippet
    /** Stays in view above the results. */
    status?: Snippet
    busy?: boolean
    /** The results fill the space and scroll by themselves. */
    flush?: boolean
    onsubmit?(): void
    children: Snippet
  }

  const { settingsLabel, top, bottom, settings, header, status, busy, flush, onsubmit, children }: Props = $props()

  function submit(event: SubmitEvent) {
    event.preventDefault()
    onsubmit?.()
  }
</script>

<div class="workspace">
  <form aria-label={settingsLabel} onsubmit={submit}>
    {#if top}<div class="top stack">{@render top()}</div>{/if}
    <div class="settings"><div class="stack">{@render settings()}</div></div>
    {#if bottom}<div class="bottom stack">{@render bottom()}</div>{/if}
  </form>
  <div class="output">
    <div class="header row">{@render header()}</div>
    {@render status?.()}
    {#if flush}
      {@render children()}
    {:else}
      <!-- svelte-ignore a11y_no_noninteractive_tabindex (the keyboard scrolls only what can take the focus) -->
      <section class="results" aria-label="Results" aria-busy={busy} tabindex="0">
        <div class="column stack loose">{@render children()}</div>
      </section>
    {/if}
  </div>
</div>

<style>
  .workspace {
    --gutter: clamp(1rem, 1.7vw, 1.5rem);
    display: grid;
    grid-template: minmax(0, 1fr) / clamp(17rem, 22vw, 21rem) minmax(0, 1fr);
    height: 100%;
  }

  form,
  .output {
    position: relative;
    display: flex;
    flex-direction: column;
  }

  form {
    border-right: 1px solid var(--line);
    background: var(--surface);
  }

  .header {
    flex: none;
    height: 3.25rem;
    padding: 0 var(--gutter);
    border-bottom: 1px solid var(--line);
    background: var(--surface);
  }

  .header :global(h1) {
    font-size: var(--text-lg);
  }

  .top,
  .bottom,
  .settings {
    padding: 0.875rem 1rem;
  }

  .top {
    padding-block: 0.5625rem;
    border-bottom: 1px solid var(--line);
  }

  .bottom {
    border-top: 1px solid var(--line);
  }

  .settings,
  .results {
    position: relative;
    flex: 1;
    overflow-y: auto;
  }

  .results {
    padding: var(--gutter);
    outline-offset: -2px;
  }

  .column {
    max-width: 62rem;
    margin: 0 auto;
  }
</style>
