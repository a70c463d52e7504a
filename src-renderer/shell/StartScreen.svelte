<script lang="ts">
  import FileUp from '@lucide/svelte/icons/file-up'
  import Lock from '@lucide/svelte/icons/lock'
  import { catalogue } from '../state/connection.ts'
  import { files } from '../state/files.svelte.ts'
  import RecentProjects from './RecentProjects.svelte'
</script>

<div class="scroller">
  <div class="start">
    <div class="stack tight">
      <h1>Is your result real?</h1>
      <p class="lead muted">
        Wildly tests an effect in clustered data, such as people within states or pupils within schools, and tells you
        which p-value to trust.
      </p>
    </div>

    <div class="drop">
      <span class="symbol tone-accent"><FileUp size={22} /></span>
      <div class="grow">
        <h2>Drop a data file here</h2>
        <p class="muted">CSV, Excel, Stata, SPSS, SAS transport, Parquet, or a Wildly project</p>
        <p class="private hint row"><Lock size={12} />Your data never leave this computer.</p>
      </div>
      <button class="button primary large" onclick={() => files.choose()}>Open a file…</button>
    </div>

    <section class="stack" aria-labelledby="examples">
      <h2 id="examples">Or start from an example</h2>
      <ul class="examples plain-list">
        {#each catalogue.examples as { id, title, description } (id)}
          <li>
            <button
              class="card stack tight"
              disabled={files.opening !== undefined}
              onclick={() => files.openExample(id, title)}
            >
              <strong>{title}</strong>
              <span class="description muted">{description}</span>
              <span class="badge">Simulated data</span>
            </button>
          </li>
        {/each}
      </ul>
    </section>

    <RecentProjects />
  </div>
</div>

<style>
  .scroller {
    height: 100%;
    overflow-y: auto;
  }

  .start {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: 1.75rem;
    max-width: 54rem;
    margin: 0 auto;
    padding: 8vh 2.5rem 3rem;
  }

  h1 {
    font-size: var(--text-2xl);
    letter-spacing: -0.022em;
  }

  .lead {
    max-width: 38rem;
    font-size: var(--text-lg);
  }

  .drop {
    display: flex;
    align-items: center;
    gap: 1.25rem;
    padding: 1.75rem;
    border: 1.5px dashed var(--line-strong);
    border-radius: 14px;
    background: var(--surface);
  }

  .symbol {
    display: flex;
    padding: 0.875rem;
    border-radius: 50%;
  }

  .private {
    gap: 0.375rem;
    margin-top: 0.375rem;
  }

  .examples {
    display: grid;
    grid-template-columns: repeat(2, minmax(0, 1fr));
    gap: 0.75rem;
  }

  .card {
    align-items: flex-start;
    width: 100%;
    height: 100%;
    padding: 1rem;
  }

  .card:hover:enabled {
    border-color: var(--accent);
  }

  .description {
    flex: 1;
    margin-bottom: 0.25rem;
    font-size: var(--text-sm);
  }
</style>
