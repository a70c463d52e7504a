<!-- @component The plots that explain a result, a few at a time. -->
<script lang="ts">
  import { Tabs } from 'bits-ui'
  import type { Snippet } from 'svelte'
  import type { Plot } from '../../../src-core/report/model.ts'

  const { plots, card }: { plots: readonly Plot[]; card: Snippet<[Plot]> } = $props()

  const GROUPS = {
    'Clusters and draws': ['cluster-sizes', 'bootstrap'],
    Treatment: ['group-means', 'group-contrasts', 'treatment-timing'],
    Influence: ['influence', 'g-star'],
    'p-value curve': ['p-curve'],
  }

  let picked = $state<string>()
  const groups = $derived(
    Object.entries(GROUPS)
      .map(([name, ids]) => ({ name, members: ids.flatMap((id) => plots.filter((plot) => plot.id === id)) }))
      .filter(({ members }) => members.length > 0),
  )
  const current = $derived(groups.find(({ name }) => name === picked) ?? groups.at(0))

  function pick(name: string) {
    picked = name
  }
</script>

{#if current}
  <Tabs.Root class="stack loose" bind:value={() => current.name, pick}>
    <Tabs.List class="tab-list" aria-label="Plots">
      {#each groups as { name } (name)}<Tabs.Trigger class="tab" value={name}>{name}</Tabs.Trigger>{/each}
    </Tabs.List>
    {#each groups as { name, members } (name)}
      <Tabs.Content value={name}>
        {#if name === current.name}
          <div class="plot-grid">
            {#each members as plot (plot.id)}{@render card(plot)}{/each}
          </div>
        {/if}
      </Tabs.Content>
    {/each}
  </Tabs.Root>
{/if}
