<!-- @component The data's columns, to drag into a role or to click for a choice of roles. -->
<script lang="ts">
  import type { AnalysisDraft, ColumnInfo } from '../../../src-core/port/project.ts'
  import { quoteName } from '../../../src-core/data/table.ts'
  import AnchoredMenu from '../../ui/AnchoredMenu.svelte'
  import KindIcon from '../../ui/KindIcon.svelte'
  import SearchField from '../../ui/SearchField.svelte'
  import { findColumns } from './choices.ts'
  import { startDrag } from './drag.ts'
  import { addToRole, MAIN_ROLES, ROLES } from './roles.ts'

  interface Props {
    columns: readonly ColumnInfo[]
    draft: AnalysisDraft
    onchange(changes: AnalysisDraft): void
  }

  const { columns, draft, onchange }: Props = $props()

  const STEPS: Partial<Record<string, number>> = { ArrowRight: 1, ArrowDown: 1, ArrowLeft: -1, ArrowUp: -1 }

  let search = $state('')
  let anchor = $state<HTMLElement>()
  let focused = $state(0)
  const found = $derived(findColumns(columns, search))
  const current = $derived(Math.min(focused, found.length - 1))
  const items = $derived(
    MAIN_ROLES.map((id) => ({
      label: ROLES[id].name,
      run: () => onchange(addToRole(draft, id, [quoteName(found[current].name)])),
    })),
  )

  function move(event: KeyboardEvent & { currentTarget: HTMLElement }) {
    const step = STEPS[event.key]
    if (step === undefined) return
    event.preventDefault()
    const next = event.currentTarget.parentElement?.children.item(current + step)
    if (next instanceof HTMLElement) next.focus()
  }
</script>

<SearchField label="Find a column" bind:value={search} />
<div class="columns" role="toolbar" aria-label="Columns">
  {#each found as { name, kind, label }, index (name)}
    <button
      type="button"
      class="row"
      title={label}
      tabindex={index === current ? 0 : -1}
      aria-haspopup="menu"
      draggable="true"
      ondragstart={(event) => startDrag(event, { entry: quoteName(name) })}
      onfocus={() => (focused = index)}
      onkeydown={move}
      onclick={(event) => {
        focused = index
        anchor = event.currentTarget
      }}
    >
      <KindIcon {kind} /><span class="truncate">{name}</span>
    </button>
  {:else}
    <p class="hint">No column matches.</p>
  {/each}
</div>
<AnchoredMenu bind:anchor {items} />

<style>
  .columns {
    display: flex;
    flex-wrap: wrap;
    gap: 0.25rem;
    /* Half a row shows at the cut, as a sign that the list scrolls. */
    max-height: 4.375rem;
    margin-top: -0.25rem;
    overflow-y: auto;
  }

  @media (min-height: 820px) {
    .columns {
      max-height: 7.875rem;
    }
  }

  button {
    gap: 0.25rem;
    max-width: 100%;
    height: 1.5rem;
    padding: 0 0.4375rem 0 0.3125rem;
    border: 1px solid var(--line);
    border-radius: 4px;
    outline-offset: -2px;
    background: var(--sunken);
    font-size: var(--text-xs);
    cursor: grab;
  }

  button:hover {
    border-color: var(--accent);
  }
</style>
