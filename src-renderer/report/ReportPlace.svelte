<script lang="ts">
  import ChevronDown from '@lucide/svelte/icons/chevron-down'
  import Copy from '@lucide/svelte/icons/copy'
  import FileText from '@lucide/svelte/icons/file-text'
  import type { ProjectState } from '../../src-core/port/project.ts'
  import { disclose } from '../../src-core/report/disclosure/disclose.ts'
  import { joinWords } from '../../src-core/report/format.ts'
  import { reportTables } from '../../src-core/report/tables/index.ts'
  import StaleCover from '../results/StaleCover.svelte'
  import TableView from '../results/TableView.svelte'
  import { app } from '../state/app.svelte.ts'
  import { engine } from '../state/connection.ts'
  import { reportLayout } from '../state/edits.svelte.ts'
  import { copy, copyTables, savePdf, saveRuns, tableFormats } from '../state/exports.ts'
  import { attempt } from '../state/toasts.svelte.ts'
  import Card from '../ui/Card.svelte'
  import EmptyState from '../ui/EmptyState.svelte'
  import IconButton from '../ui/IconButton.svelte'
  import Menu from '../ui/Menu.svelte'
  import Notice from '../ui/Notice.svelte'
  import Segmented from '../ui/Segmented.svelte'
  import { withoutFlags } from '../ui/without-flags.ts'
  import Workspace from '../ui/Workspace.svelte'
  import { toClipboard } from '../../src-core/report/writers/clipboard.ts'
  import FullReport from './FullReport.svelte'
  import ReportSettings from './ReportSettings.svelte'
  import { reportEntries } from './entries.ts'

  const { project }: { project: ProjectState } = $props()

  const VIEWS = [
    ['tables', 'Tables'],
    ['full', 'Full report'],
  ] as const

  let view = $state<(typeof VIEWS)[number][0]>('tables')

  const { spec, omitted } = $derived(reportLayout())
  const entries = $derived(reportEntries(project))
  const included = $derived(entries.filter(({ id }) => !omitted.includes(id)))
  const ids = $derived(included.map(({ id }) => id))
  const items = $derived(included.map(({ saved }) => saved.item))
  const cores = $derived(included.map(({ saved }) => saved.core))
  const stale = $derived(included.filter((entry) => entry.stale))
  const tables = $derived(reportTables(disclose(cores, spec)))
  const blocked = $derived(included.length === 0 || stale.length > 0)

  const exports = $derived([
    ...tableFormats(ids, spec).map((item) => ({
      ...item,
      label: `Tables for ${item.label}`,
      disabled: tables.length === 0,
    })),
    { label: 'Full report as HTML', detail: '.html', run: () => saveRuns(ids, spec, 'html'), separated: true },
    { label: 'Full report as PDF', detail: '.pdf', run: () => savePdf(ids, spec) },
  ])

  async function refresh() {
    for (const { id, saved, busy } of stale) if (!busy) await attempt(() => engine.run(id, saved.options))
  }
</script>

<Workspace settingsLabel="Report settings">
  {#snippet top()}<Segmented
      label="Preview"
      value={view}
      options={VIEWS}
      onchange={(chosen) => (view = chosen)}
    />{/snippet}
  {#snippet settings()}<ReportSettings {entries} {items} />{/snippet}
  {#snippet header()}
    <h1>Report</h1>
    {#if spec.confidential}<span class="badge tone-accent">Cluster names hidden</span>{/if}
    <span class="grow"></span>
    <button class="button" disabled={blocked || tables.length === 0} onclick={() => copyTables(cores, spec)}>
      <Copy size={14} />Copy tables
    </button>
    <Menu class="button primary" items={exports} disabled={blocked}>Export<ChevronDown size={14} /></Menu>
  {/snippet}

  {#if stale.length}
    {@const working = stale.every(({ busy }) => busy)}
    <Notice tone="warn">
      <strong>Out of date:</strong>
      {joinWords(stale.map(({ name }) => name))}. Nothing can be exported until {stale.length > 1
        ? 'they are'
        : 'it is'} run again or unticked.
      {#each stale as { id, failure } (id)}{#if failure}<p>
            {failure.problem}
            {withoutFlags(failure.remedy)}
          </p>{/if}{/each}
      {#snippet action()}<button class="button small" disabled={working} onclick={refresh}>
          {working ? 'Running…' : 'Run again'}
        </button>{/snippet}
    </Notice>
  {/if}
  {#if entries.length === 0}
    <EmptyState
      icon={FileText}
      title="Nothing to report yet"
      text="Finished analyses appear here side by side, ready for a paper."
    >
      <button class="button primary" onclick={() => (app.place = 'analysis')}>Go to the analysis</button>
    </EmptyState>
  {:else if included.length === 0 || (view === 'tables' && tables.length === 0)}
    <EmptyState
      icon={FileText}
      title="No table to show"
      text="Tick at least one result, and a table that it can fill, on the left."
    />
  {:else if view === 'full'}
    {#if !blocked}<FullReport {ids} {spec} {items} />{/if}
  {:else}
    <StaleCover stale={stale.length > 0}>
      {#each tables as table, index (index)}
        <Card title="Table {index + 1}. {table.title}">
          {#snippet actions()}
            <IconButton
              icon={Copy}
              label="Copy table {index + 1}"
              small
              disabled={blocked}
              onclick={() => copy('the table', toClipboard([table]))}
            />
          {/snippet}
          <TableView {table} paper />
        </Card>
      {/each}
    </StaleCover>
  {/if}
</Workspace>
