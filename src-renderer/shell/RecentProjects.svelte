<script lang="ts">
  import X from '@lucide/svelte/icons/x'
  import { engine } from '../state/connection.ts'
  import { files } from '../state/files.svelte.ts'
  import { query } from '../state/query.svelte.ts'
  import { attempt } from '../state/toasts.svelte.ts'
  import IconButton from '../ui/IconButton.svelte'

  const dates = new Intl.DateTimeFormat('en-GB', { dateStyle: 'medium' })

  let forgotten = $state(0)
  const recent = query(
    () => forgotten,
    () => engine.recentProjects(),
  )

  async function forget(handle: string) {
    await attempt(() => engine.forgetProject(handle))
    forgotten++
  }
</script>

<section class="stack" aria-labelledby="recent">
  <h2 id="recent">Recent projects</h2>
  {#if recent.value?.length}
    <ul class="card plain-list">
      {#each recent.value as { handle, name, location, openedAt, missing } (handle)}
        <li class="row">
          <button class="project row grow" onclick={() => files.open({ handle, name, kind: 'project' })}>
            <strong class="name truncate">{name}</strong>
            <span class="hint truncate grow" title={location}>{location}</span>
            {#if missing}
              <span class="badge tone-warn">Not found</span>
            {:else}
              <span class="hint">{dates.format(openedAt)}</span>
            {/if}
          </button>
          <IconButton icon={X} label="Take {name} off the list" small onclick={() => forget(handle)} />
        </li>
      {/each}
    </ul>
  {:else if !recent.loading}
    <p class="muted">
      {recent.failure?.problem ?? 'None yet. Each file that you open becomes a project, saved as you work.'}
    </p>
  {/if}
</section>

<style>
  ul {
    padding: 0.25rem;
  }

  li {
    padding-right: 0.375rem;
    border-radius: var(--radius);
  }

  li:hover {
    background: var(--sunken);
  }

  .project {
    gap: 0.75rem;
    padding: 0.5rem 0.25rem 0.5rem 0.75rem;
    border-radius: var(--radius);
  }

  .name {
    max-width: 50%;
  }
</style>
