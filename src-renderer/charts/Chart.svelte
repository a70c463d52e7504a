<script lang="ts">
  import type { Plot } from '../../src-core/report/model.ts'
  import { colourOf } from '../../src-core/report/palette.ts'
  import { theme } from '../state/theme.svelte.ts'
  import { readLook } from './look.ts'
  import { createPlotChart } from './plot-chart.ts'

  const { plot }: { plot: Plot } = $props()

  const rows = $derived(plot.y.categories?.length)
  const height = $derived(rows === undefined ? 250 : Math.min(70 + 23 * rows, Math.max(300, 70 + 15 * rows), 620))
  const legend = $derived([
    ...new Map(plot.series.filter(({ label }) => label).map((series) => [series.label, series])).values(),
  ])

  function draw(canvas: HTMLCanvasElement) {
    const chart = createPlotChart(canvas)
    $effect(() => chart.show(plot, readLook(canvas, theme.current)))
    return chart.destroy
  }
</script>

{#if legend.length > 1}
  <ul class="legend plain-list hint" aria-label="Legend">
    {#each legend as series (series.label)}
      <li class="row">
        <span
          class={['key', series.mark, { dashed: series.dashed }]}
          style:color={colourOf(series.colour, theme.current)}
        ></span>
        {series.label}
      </li>
    {/each}
  </ul>
{/if}
<div class="frame" style:height="{height}px" role="img" aria-label="{plot.title}. {plot.caption}">
  <canvas {@attach draw}></canvas>
</div>

<style>
  .frame {
    position: relative;
    min-width: 0;
  }

  .legend {
    display: flex;
    flex-wrap: wrap;
    gap: 0.125rem 1rem;
  }

  .row {
    gap: 0.375rem;
  }

  .key {
    flex: none;
    width: 0.625rem;
    height: 0.625rem;
    border-radius: 2px;
    background: currentcolor;
  }

  .points,
  .intervals {
    border-radius: 50%;
  }

  .dashed {
    border: 2px solid;
    background: none;
  }

  .line {
    width: 1.125rem;
    height: 0;
    border-width: 2px 0 0;
    border-style: solid;
    border-radius: 0;
  }

  .line.dashed {
    border-style: dashed;
  }

  .band {
    opacity: 0.3;
  }
</style>
