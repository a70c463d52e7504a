<!-- @component Takes a file dropped anywhere on the window. -->
<script lang="ts">
  import { files } from '../state/files.svelte.ts'

  let hovering = $state(false)

  function hover(event: DragEvent) {
    if (!event.dataTransfer?.types.includes('Files')) return
    event.preventDefault()
    hovering = true
  }

  function drop(event: DragEvent) {
    hovering = false
    const file = event.dataTransfer?.files.item(0)
    if (!file) return
    event.preventDefault()
    void files.drop(file)
  }
</script>

<svelte:window ondragover={hover} ondrop={drop} />

{#if hovering}
  <div
    class="target"
    role="presentation"
    ondragleave={() => {
      hovering = false
    }}
  >
    <p>Drop the file to open it</p>
  </div>
{/if}

<style>
  .target {
    position: fixed;
    z-index: 60;
    inset: 0;
    display: grid;
    place-items: center;
    outline: 2px dashed var(--accent);
    outline-offset: -1rem;
    background: color-mix(in srgb, var(--accent-soft) 94%, transparent);
    color: var(--accent);
    font-size: var(--text-xl);
    font-weight: 600;
  }

  p {
    pointer-events: none;
  }
</style>
