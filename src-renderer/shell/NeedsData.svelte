<script lang="ts">
  import { app } from '../state/app.svelte.ts'
  import { files } from '../state/files.svelte.ts'
  import EmptyState from '../ui/EmptyState.svelte'
  import { PLACES } from './places.ts'

  const place = $derived(PLACES.find(({ id }) => id === app.place) ?? PLACES[0])
</script>

<h1 class="visually-hidden">{place.name}</h1>
<EmptyState
  icon={place.icon}
  title="Open some data first"
  text="{place.name} works on your data. Open a file, or try one of the examples."
>
  <div class="row">
    <button class="button primary" onclick={() => files.choose()}>Open a file…</button>
    <button
      class="button"
      onclick={() => {
        app.place = 'data'
      }}
    >
      See the examples
    </button>
  </div>
</EmptyState>
