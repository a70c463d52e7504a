<script lang="ts">
  import Download from '@lucide/svelte/icons/download'
  import type { Snippet } from 'svelte'
  import type { Disclosed } from '../../src-core/report/disclosure/disclosed.ts'
  import type { Plot } from '../../src-core/report/model.ts'
  import Chart from '../charts/Chart.svelte'
  import { savePlot } from '../state/exports.ts'
  import { toasts } from '../state/toasts.svelte.ts'
  import Card from '../ui/Card.svelte'
  import Menu from '../ui/Menu.svelte'
  import type { MenuItem } from '../ui/menu.ts'

  interface Props {
    plot: Plot
    /** The plot as it may leave the window, under the confidentiality switch. Absent while it must not be saved. */
    exported?: () => Disclosed<Plot> | undefined
    moreItems?: readonly MenuItem[]
    children?: Snippet
  }

  const { plot, exported, moreItems = [], children }: Props = $props()

  async function save(format: 'png' | 'svg') {
    const allowed = exported?.()
    if (allowed) await savePlot(allowed, format)
    else toasts.say('The confidentiality switch under Report leaves this plot out of exports.')
  }

  const items = $derived([
    { label: 'PNG image', detail: '.png', run: () => save('png') },
    { label: 'SVG vector', detail: '.svg', run: () => save('svg') },
    ...moreItems,
  ])
</script>

<Card title={plot.title}>
  {#snippet actions()}
    <Menu class="button icon small" label="Save the plot" {items} disabled={!exported}><Download size={15} /></Menu>
  {/snippet}
  <Chart {plot} />
  <p class="hint">{plot.caption}</p>
  {@render children?.()}
</Card>
