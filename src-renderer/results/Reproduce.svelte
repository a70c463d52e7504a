<script lang="ts">
  import { commandFor } from '../../src-core/report/command.ts'
  import { disclose } from '../../src-core/report/disclosure/disclose.ts'
  import type { ReportItem } from '../../src-core/report/model.ts'
  import { engine, host } from '../state/connection.ts'
  import { reportLayout } from '../state/edits.svelte.ts'
  import { copy } from '../state/exports.ts'
  import { query } from '../state/query.svelte.ts'
  import type { Run } from '../state/runs.svelte.ts'
  import { attempt } from '../state/toasts.svelte.ts'
  import Disclosure from '../ui/Disclosure.svelte'
  import FailureNotice from '../ui/FailureNotice.svelte'

  const { run, item }: { run: Run; item: ReportItem } = $props()

  let open = $state(false)
  const { spec } = $derived(reportLayout())
  const shell = navigator.userAgent.includes('Windows') ? 'windows' : 'posix'
  const command = $derived(commandFor(disclose([run.saved?.core ?? item], spec).items[0], shell))
  const methods = query(
    () => (open && !run.stale ? { id: run.id, command } : undefined),
    ({ id }) => engine.methodsParagraph(id),
  )
</script>

{#snippet heading(title: string, what: string, text: string)}
  <div class="row">
    <h3 class="grow">{title}</h3>
    <button class="button small" onclick={() => copy(what, { text })}>Copy {what}</button>
  </div>
{/snippet}

<Disclosure title="Cite and reproduce" summary="A methods paragraph, and the command" card bind:open>
  {#if methods.value}
    {@const { text, references } = methods.value}
    {@render heading('For your paper', 'the paragraph', [text, ...references].join('\n\n'))}
    <p>{text}</p>
    <ul class="plain-list stack tight hint">
      {#each references as reference (reference)}<li>{reference}</li>{/each}
    </ul>
  {:else if methods.failure}
    <FailureNotice failure={methods.failure} />
  {/if}
  {@render heading('For a replication package', 'the command', command)}
  <pre><code>{command}</code></pre>
  <p class="hint">
    Run it in {shell === 'windows' ? 'Command Prompt' : 'a terminal'}, in the folder of the file that it names.
    {#if host.installCommand}
      The first time,
      <button class="link" onclick={() => attempt(async () => host.installCommand?.())}>
        install the wildly command
      </button>.
    {:else}
      If “wildly” is not found, run <code>npm link --ignore-scripts</code> once in the folder that holds Wildly’s code.
    {/if}
  </p>
</Disclosure>

<style>
  h3 {
    font-size: var(--text-sm);
  }

  pre {
    padding: 0.625rem 0.75rem;
    border-radius: var(--radius);
    background: var(--sunken);
    white-space: pre-wrap;
    overflow-wrap: anywhere;
  }
</style>
