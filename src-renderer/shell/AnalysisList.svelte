<script lang="ts">
  import Plus from '@lucide/svelte/icons/plus'
  import type { Analysis } from '../../src-core/port/project.ts'
  import { addAnalysis, deleteAnalysis, moveAnalysis } from '../state/analyses.ts'
  import { app } from '../state/app.svelte.ts'

  const { analyses }: { analyses: readonly Analysis[] } = $props()

  let dragged = $state<string>()
  let over = $state<number>()
  const current = $derived(app.place === 'analysis' || app.place === 'reliability' ? app.analysis?.id : undefined)

  async function press(event: KeyboardEvent & { currentTarget: HTMLElement }, index: number) {
    const { key, altKey, currentTarget } = event
    if (key === 'Delete') await deleteAnalysis(analyses[index])
    if (!altKey || (key !== 'ArrowUp' && key !== 'ArrowDown')) return
    event.preventDefault()
    await moveAnalysis(analyses[index].id, index + (key === 'ArrowUp' ? -1 : 1))
    currentTarget.focus()
  }

  function hover(event: DragEvent, index: number) {
    if (!dragged) return
    event.preventDefault()
    over = index
  }
</script>

<div class="analyses">
  <ul class="plain-list" aria-label="Analyses">
    {#each analyses as { id, name }, index (id)}
      <li>
        <button
          class={{ over: over === index && dragged !== id }}
          title={name}
          aria-current={id === current}
          aria-keyshortcuts="Alt+ArrowUp Alt+ArrowDown Delete"
          draggable="true"
          onclick={() => (app.place === 'reliability' ? app.select(id) : app.show(id))}
          onkeydown={(event) => press(event, index)}
          ondragstart={(event) => {
            dragged = id
            event.dataTransfer?.setData('text/plain', id)
          }}
          ondragover={(event) => hover(event, index)}
          ondrop={(event) => {
            event.preventDefault()
            if (dragged) void moveAnalysis(dragged, index)
          }}
          ondragend={() => {
            dragged = undefined
            over = undefined
          }}
        >
          <span>{name}</span>
        </button>
      </li>
    {/each}
  </ul>
  <button class="add row" onclick={addAnalysis}><Plus size={13} />New analysis</button>
</div>

<style>
  .analyses {
    margin: 0.25rem 0 0.25rem 1.25rem;
    padding-left: 0.25rem;
    border-left: 1px solid var(--line-strong);
  }

  button {
    width: 100%;
    padding: 0.25rem 0.5rem;
    border-radius: var(--radius);
    outline-offset: -2px;
    color: var(--muted);
    font-size: var(--text-sm);
  }

  li button {
    display: block;
    text-align: left;
  }

  /* Names that follow their content begin alike, and differ further on. */
  li span {
    display: -webkit-box;
    overflow: hidden;
    overflow-wrap: anywhere;
    -webkit-box-orient: vertical;
    -webkit-line-clamp: 3;
    line-clamp: 3;
  }

  button:hover,
  .over {
    background: var(--hover);
  }

  [aria-current='true'] {
    color: var(--ink);
    font-weight: 600;
  }

  .add {
    gap: 0.25rem;
  }
</style>
