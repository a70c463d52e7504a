<!-- @component Draws, and asks the engine for, only the cells in and around the view. -->
<script lang="ts">
  import { untrack } from 'svelte'
  import type { ColumnInfo } from '../../../src-core/port/project.ts'
  import { formatCount } from '../../../src-core/report/format.ts'
  import { engine } from '../../state/connection.ts'
  import { query } from '../../state/query.svelte.ts'
  import FailureNotice from '../../ui/FailureNotice.svelte'
  import KindIcon from '../../ui/KindIcon.svelte'
  import { clamp, COLUMN_WIDTH, GUTTER_WIDTH, HEADER_HEIGHT, ROW_HEIGHT, Viewport } from './viewport.svelte.ts'

  interface Props {
    columns: readonly ColumnInfo[]
    rows: number
    keptOnly: boolean
    revision: string
    /** The selected cell. */
    row: number
    column: number
    onselect(row: number, column: number): void
  }

  const { columns, rows, keptOnly, revision, row, column, onselect }: Props = $props()

  const BLOCK = 100
  const view = new Viewport(() => rows)

  const firstRow = $derived(Math.floor(view.top))
  const rowIndices = $derived(
    Array.from({ length: Math.min(Math.ceil(view.rowsInView) + 1, rows - firstRow) }, (_, i) => firstRow + i),
  )
  const shown = $derived(columns.slice(view.firstColumn, view.firstColumn + view.columnsInView))
  const selectedInView = $derived(rowIndices.includes(row) && shown.includes(columns[column]))

  const fetched = query(
    () => ({
      revision,
      start: Math.max(0, Math.floor(firstRow / BLOCK) - 1) * BLOCK,
      keptOnly,
      columns: shown.map(({ name }) => name),
    }),
    async ({ revision, ...request }) => ({
      revision,
      ...request,
      slice: await engine.rows({ ...request, count: 4 * BLOCK }),
    }),
  )
  const block = $derived(
    fetched.value?.revision === revision && fetched.value.keptOnly === keptOnly ? fetched.value : undefined,
  )
  const cells = $derived(new Map(block?.slice.columns.map(({ name, cells }) => [name, cells])))

  const selection = $derived(`${row} ${column}`)
  $effect(() => {
    if (selection) untrack(() => view.reveal(row, column))
  })

  function press(event: KeyboardEvent) {
    const page = Math.floor(view.rowsInView)
    const far = event.ctrlKey || event.metaKey
    const moves: Partial<Record<string, [down: number, right: number]>> = {
      ArrowDown: [far ? rows : 1, 0],
      ArrowUp: [far ? -rows : -1, 0],
      ArrowRight: [0, 1],
      ArrowLeft: [0, -1],
      PageDown: [page, 0],
      PageUp: [-page, 0],
      Home: [far ? -rows : 0, -columns.length],
      End: [far ? rows : 0, columns.length],
    }
    const move = moves[event.key]
    if (!move) return
    event.preventDefault()
    onselect(clamp(row + move[0], 0, rows - 1), clamp(column + move[1], 0, columns.length - 1))
  }

  function pick({ target }: MouseEvent) {
    const cell = target instanceof Element ? target.closest<HTMLElement>('[data-column]') : null
    if (cell) onselect(Number(cell.dataset.row ?? firstRow), Number(cell.dataset.column))
  }
</script>

{#if fetched.failure}<FailureNotice failure={fetched.failure} />{/if}
<div
  class="grid"
  role="grid"
  tabindex="0"
  aria-label="Data"
  aria-readonly="true"
  aria-rowcount={rows + 1}
  aria-colcount={columns.length + 1}
  aria-activedescendant={selectedInView ? 'selected-cell' : undefined}
  style:--row="{ROW_HEIGHT}px"
  style:--header="{HEADER_HEIGHT}px"
  style:--column="{COLUMN_WIDTH}px"
  style:--numbers="{GUTTER_WIDTH}px"
  style:--shift="{view.firstColumn * COLUMN_WIDTH - view.left}px"
  bind:this={view.element}
  bind:clientWidth={view.width}
  bind:clientHeight={view.height}
  onscroll={() => view.followScroll()}
  onwheel={(event) => view.followWheel(event)}
  onkeydown={press}
  onclick={pick}
>
  <div
    style:width="{GUTTER_WIDTH + columns.length * COLUMN_WIDTH}px"
    style:height="{view.height + view.scrollRange}px"
    class="extent"
  >
    <div class="pane" style:width="{view.width}px" style:height="{view.height}px">
      <div class="line head" role="row" aria-rowindex={1}>
        <div class="number-cell" role="columnheader" aria-colindex={1}>Row</div>
        {#each shown as { name, label, kind, computed }, offset (name)}
          {@const index = view.firstColumn + offset}
          <div
            class={['cell row', kind, { computed, current: index === column }]}
            role="columnheader"
            aria-colindex={index + 2}
            data-column={index}
            title={label ?? name}
          >
            <KindIcon {kind} /><span class="truncate">{name}</span>
          </div>
        {/each}
      </div>
      <div role="rowgroup" style:margin-top="{(firstRow - view.top) * ROW_HEIGHT}px">
        <!-- Keyed by place on the screen, so that scrolling changes text and makes no new elements. -->
        {#each rowIndices as rowIndex, place (place)}
          {@const at = rowIndex - (block?.start ?? 0)}
          {@const position = keptOnly ? block?.slice.rows[at] : rowIndex}
          {@const dropped = block?.slice.kept[at] === false}
          <div class={['line', { dropped }]} role="row" aria-rowindex={rowIndex + 2}>
            <div class="number-cell" role="rowheader" aria-colindex={1}>
              {position === undefined ? '…' : formatCount(position + 1)}{#if dropped}<span class="visually-hidden">
                  , filtered out
                </span>{/if}
            </div>
            {#each shown as { name, kind }, offset (name)}
              {@const index = view.firstColumn + offset}
              {@const text = cells.get(name)?.[at]}
              {@const selected = rowIndex === row && index === column}
              <div
                id={selected ? 'selected-cell' : undefined}
                class={['cell truncate', kind, { selected, hint: text === null }]}
                role="gridcell"
                aria-colindex={index + 2}
                data-row={rowIndex}
                data-column={index}
              >
                {text === null ? 'missing' : text}
              </div>
            {/each}
          </div>
        {/each}
      </div>
    </div>
  </div>
</div>

<style>
  .grid {
    flex: 1;
    min-height: 0;
    overflow: auto;
    outline: none;
    background: var(--surface);
    font-size: var(--text-sm);
  }

  .extent {
    min-width: 100%;
  }

  .pane {
    position: sticky;
    top: 0;
    left: 0;
    overflow: clip;
  }

  .line {
    display: flex;
    height: var(--row);
    line-height: calc(var(--row) - 1px);
  }

  .cell,
  .number-cell {
    flex: none;
    padding: 0 0.625rem;
    border: solid var(--line);
    border-width: 0 1px 1px 0;
    line-height: inherit;
  }

  .cell {
    width: var(--column);
  }

  .cell:nth-child(2) {
    margin-left: var(--shift);
  }

  .number,
  .number-cell {
    justify-content: flex-end;
    font-variant-numeric: tabular-nums;
    text-align: right;
  }

  .number-cell {
    position: relative;
    z-index: 1;
    width: var(--numbers);
    padding-left: 0;
    background: var(--sunken);
    color: var(--muted);
    font-size: var(--text-xs);
  }

  .head {
    --row: var(--header);
    position: relative;
    z-index: 2;
    background: var(--sunken);
    font-weight: 600;
  }

  .head .cell {
    gap: 0.25rem;
    font-variant-numeric: normal;
    cursor: pointer;
  }

  .computed {
    color: var(--accent);
  }

  .current,
  .selected {
    background: var(--accent-soft);
  }

  .grid:focus-visible .selected {
    outline: 2px solid var(--accent);
    outline-offset: -2px;
  }

  .dropped {
    background: var(--sunken);
    color: var(--muted);
    text-decoration: line-through var(--line-strong);
  }
</style>
