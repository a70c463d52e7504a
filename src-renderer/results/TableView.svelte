<script lang="ts">
  import { formatCount, typeset } from '../../src-core/report/format.ts'
  import type { ReportTable } from '../../src-core/report/model.ts'
  import ScrollArea from '../ui/ScrollArea.svelte'

  /** `paper` sets the table as the exports do, with booktabs rules. */
  const { table, paper = false }: { table: ReportTable; paper?: boolean } = $props()

  const MAX_ROWS = 500
  const rowCount = $derived(table.sections.reduce((sum, rows) => sum + rows.length, 0))
</script>

<ScrollArea label={table.title} tall={!paper && rowCount > 16}>
  <table class={['figures', { paper }]} aria-label={table.title}>
    <thead>
      {#each table.header as row, index (index)}
        <tr>
          {#each row as text, column (column)}
            {#if text}<th scope="col" class={table.align[column]}>{text}</th>{:else}<td></td>{/if}
          {/each}
        </tr>
      {/each}
    </thead>
    {#each table.sections as rows, section (section)}
      <tbody>
        {#each rows.slice(0, MAX_ROWS) as row, index (index)}
          {@const spanning = row.findIndex((cell) => cell.spans)}
          <tr>
            {#each spanning < 0 ? row : row.slice(0, spanning + 1) as cell, column (column)}
              {@const text = cell.figure ? typeset(cell.text) : cell.text}
              {#if cell.spans}
                <td class="left muted" colspan={row.length - column}>{text}</td>
              {:else if column === 0 && text}
                <th scope="row" class={[table.align[0], { indent: cell.indent }]}>{text}</th>
              {:else}
                <td class={table.align[column]}>
                  {text}{#if cell.stars}<sup>{cell.stars}</sup>{/if}
                </td>
              {/if}
            {/each}
          </tr>
        {/each}
      </tbody>
    {/each}
  </table>
</ScrollArea>
{#if table.sections.some((rows) => rows.length > MAX_ROWS)}
  <p class="hint">
    The first {MAX_ROWS} of {formatCount(rowCount)} rows are shown. Save the table as CSV for all of them.
  </p>
{/if}
{#if table.notes.length}
  <p class="hint notes">{table.notes.join(' ')}</p>
{/if}

<style>
  .figures th.indent {
    padding-left: 1.5rem;
  }

  /* Stars hang outside the figure, so that the digits of a column stay aligned. */
  sup {
    display: inline-block;
    width: 0;
    line-height: 0;
  }

  .notes {
    overflow-wrap: anywhere;
  }

  .paper {
    border-block: 1.5px solid var(--ink);
  }

  .paper tbody,
  .paper tbody:first-of-type {
    border-top: 1px solid var(--muted);
  }

  .paper thead th {
    color: inherit;
    font-size: inherit;
    white-space: normal;
  }

  .paper :is(th, td) {
    padding-block: 0.1875rem;
  }
</style>
