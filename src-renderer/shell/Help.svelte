<script lang="ts">
  import CircleHelp from '@lucide/svelte/icons/circle-question-mark'
  import { GLOSSARY } from '../../src-core/report/glossary.ts'
  import { citation } from '../results/citation.ts'
  import { catalogue } from '../state/connection.ts'
  import Dialog from '../ui/Dialog.svelte'
  import Disclosure from '../ui/Disclosure.svelte'
  import IconButton from '../ui/IconButton.svelte'
  import ScrollArea from '../ui/ScrollArea.svelte'
  import SearchField from '../ui/SearchField.svelte'
  import { COMMANDS } from './commands.ts'
  import HowTo from './help/HowTo.svelte'
  import { findPages, holdsWords, readPage } from './help/pages.ts'

  const sources = import.meta.glob<string>('../../docs/how-to/*.md', { query: '?raw', import: 'default', eager: true })
  const pages = Object.values(sources).map(readPage)

  const command = navigator.userAgent.includes('Mac') ? '⌘' : 'Ctrl'
  const shortcuts = [
    `${command}+O opens a file.`,
    `${command}+Z undoes a change and ${command}+${navigator.userAgent.includes('Windows') ? 'Y' : 'Shift+Z'} redoes it.`,
    'Alt+1 to Alt+5 go to the five places.',
    'In a role box, type to search, Enter takes a column and Backspace removes the last.',
    'In the list of analyses, Alt+↑ and Alt+↓ reorder and Delete deletes.',
  ]
  const entries = [
    { term: 'Keyboard', explanation: shortcuts.join(' '), source: undefined },
    ...Object.values(GLOSSARY),
    ...catalogue.methods.map(({ label, explanation, source }) => ({ term: label, explanation, source })),
  ]

  let open = $state(false)
  let search = $state('')
  const found = $derived(entries.filter(({ term, explanation }) => holdsWords(search, term, explanation)))
  const foundPages = $derived(findPages(pages, search))
</script>

<IconButton
  icon={CircleHelp}
  label="Help"
  onclick={() => {
    open = true
  }}
/>
{#if open}
  <Dialog
    title="Help"
    description="Wildly {catalogue.version}. How to do a study, and every term and test in plain words."
    onclose={() => {
      open = false
    }}
  >
    <SearchField label="Search the help" bind:value={search} />
    <ScrollArea label="Topics" tall>
      <div class="pages">
        {#each foundPages as page, place (`${page.title} ${search}`)}
          <Disclosure title={page.title} open={place === 0 && search.trim() !== ''}><HowTo {page} /></Disclosure>
        {/each}
      </div>
      <dl class="stack">
        {#each found as { term, explanation, source }, index (index)}
          <div>
            <dt><strong>{term}</strong></dt>
            <dd>{explanation}</dd>
            {#if source}<dd class="hint">{citation(source)}</dd>{/if}
          </div>
        {/each}
      </dl>
      {#if found.length + foundPages.length === 0}<p class="muted">Nothing matches.</p>{/if}
    </ScrollArea>
    {#snippet actions()}
      <p class="hint grow">For a bug report. It holds no data, names or paths.</p>
      <button
        type="button"
        class="button"
        onclick={() => {
          open = false
          COMMANDS['copy-diagnostics']()
        }}
      >
        Copy diagnostics
      </button>
    {/snippet}
  </Dialog>
{/if}

<style>
  .pages:has(:global(details)) {
    margin-bottom: 1rem;
  }

  .pages :global(details[open]) {
    margin-bottom: 0.75rem;
  }
</style>
