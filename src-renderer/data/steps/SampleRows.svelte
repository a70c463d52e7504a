<script lang="ts">
  import type { GridSlice } from '../../../src-core/data/grid.ts'
  import ScrollArea from '../../ui/ScrollArea.svelte'

  const { sample }: { sample: GridSlice } = $props()
</script>

<ScrollArea label="The first rows afterwards">
  <table class="figures">
    <thead>
      <tr>
        {#each sample.columns as { name, kind } (name)}
          <th scope="col" class={{ left: kind !== 'number' }}>{name}</th>
        {/each}
      </tr>
    </thead>
    <tbody>
      {#each sample.rows.keys() as row (row)}
        <tr>
          {#each sample.columns as { name, kind, cells } (name)}
            <td class={{ left: kind !== 'number', hint: cells[row] === null }}>{cells[row] ?? 'missing'}</td>
          {/each}
        </tr>
      {/each}
    </tbody>
  </table>
</ScrollArea>

<style>
  .figures td {
    padding-block: 0.125rem;
  }
</style>
