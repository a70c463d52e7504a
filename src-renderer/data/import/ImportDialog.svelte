<script lang="ts">
  import { onMount, tick, untrack } from 'svelte'
  import { failureOf } from '../../../src-core/port/engine-api.ts'
  import type { Failure } from '../../../src-core/contract/errors.ts'
  import type { Progress } from '../../../src-core/contract/result.ts'
  import { setsToOffer, spanOf } from '../../../src-core/data/combine/wide.ts'
  import { sharedOptions, withChoice, type ImportOptions } from '../../../src-core/data/import/options.ts'
  import type { ImportPreview } from '../../../src-core/data/import/types.ts'
  import { countOf } from '../../../src-core/report/format.ts'
  import ProjectFolder from '../../shell/ProjectFolder.svelte'
  import { app } from '../../state/app.svelte.ts'
  import { engine } from '../../state/connection.ts'
  import { withChanges } from '../../state/with-changes.ts'
  import { files, type PendingImport } from '../../state/files.svelte.ts'
  import { query } from '../../state/query.svelte.ts'
  import { toasts } from '../../state/toasts.svelte.ts'
  import CheckField from '../../ui/CheckField.svelte'
  import Dialog from '../../ui/Dialog.svelte'
  import Disclosure from '../../ui/Disclosure.svelte'
  import FailureNotice from '../../ui/FailureNotice.svelte'
  import Notice from '../../ui/Notice.svelte'
  import ProgressBar from '../../ui/ProgressBar.svelte'
  import { withoutFlags } from '../../ui/without-flags.ts'
  import { editing } from '../steps/editing.svelte.ts'
  import ImportNotes from './ImportNotes.svelte'
  import ImportSettings from './ImportSettings.svelte'
  import PreviewTable from './PreviewTable.svelte'
  import { describeReading, formatOf } from './reading.ts'

  const { pending }: { pending: PendingImport } = $props()

  const { file, further } = $derived(pending)
  let replacing = $derived(pending.replacing)
  let options = $state.raw<ImportOptions>(
    untrack(() => (further && app.project ? sharedOptions(app.project.data.importOptions, further.use) : {})),
  )
  let progress = $state.raw<Progress>()
  let settingsOpen = $state(false)
  let folderUnsettled = $state(false)
  const startsProject = $derived(!replacing && !further)
  const waitsForFolder = $derived(folderUnsettled && startsProject)
  let importButton = $state<HTMLElement>()
  let importFailure = $state.raw<Failure>()
  /** Kept through a failed preview, so that the settings that caused it can still be changed. */
  let lastPreview = $state.raw<ImportPreview>()

  const answer = query(
    () => options,
    async (chosen) => {
      const { preview } = await engine.previewImport(file.handle, chosen)
      if (!lastPreview) void arrive(preview)
      lastPreview = preview
      return { preview }
    },
  )
  const preview = $derived(answer.value?.preview)
  const failure = $derived(answer.failure ?? importFailure)
  const format = $derived(lastPreview?.format ?? formatOf(file.name))
  const wide = $derived(startsProject && preview ? setsToOffer(preview.names).at(0) : undefined)
  const verb = $derived(
    further ? { join: 'Join', append: 'Append' }[further.use] : replacing ? 'Replace the data with' : 'Import',
  )
  const hasSettings = $derived(format === 'delimited' || format === 'excel')
  const description = $derived(
    preview
      ? `${preview.complete ? '' : 'About '}${countOf(preview.rows, 'row')} and ${countOf(preview.names.length, 'column')}. Check that they look right.`
      : failure
        ? 'The file could not be read like this.'
        : 'Reading the file…',
  )

  onMount(() =>
    engine.on('importProgress', (latest) => {
      if (progress) progress = latest
    }),
  )

  $effect(() => {
    if (answer.failure) settingsOpen = true
  })

  /** With the first preview, Enter imports. */
  async function arrive({ sheets = [] }: ImportPreview) {
    settingsOpen ||= sheets.length > 1
    await new Promise(requestAnimationFrame)
    if (!replacing) importButton?.focus()
  }

  function choose(chosen: ImportOptions) {
    importFailure = undefined
    options = chosen
  }

  /** The preview of a large file shows only its start, so the import can find more to say. */
  function announce(seen: readonly string[]) {
    const [first, ...more] = app.project?.data.notes.filter((note) => !seen.includes(note)) ?? []
    if (first) {
      const rest = more.length ? ` Data lists ${countOf(more.length, 'more note')}.` : ''
      toasts.keep(withoutFlags(first) + rest, { label: 'Go to Data', run: goToData })
    } else if (replacing && app.project?.data.stepNotes?.some((notes) => notes.length > 1)) {
      const text = 'Replaced the data. Check what its joins and other steps say of the new rows.'
      toasts.keep(text, { label: 'Go to Data', run: goToData })
    } else if (replacing) toasts.say('Replaced the data. The analyses now use the new file.')
  }

  function goToData() {
    app.place = 'data'
  }

  async function runImport({ thenReshape = false } = {}) {
    if (progress || !preview || answer.loading || waitsForFolder) return
    const seen = preview.notes.map(({ message }) => message)
    progress = { fraction: 0, label: 'Importing' }
    try {
      if (further) further.onadded(await engine.addTable(file.handle, options))
      else {
        await (replacing ? engine.replaceData(file.handle, options) : engine.importData(file.handle, options))
        announce(seen)
      }
      files.pending = undefined
      if (!thenReshape) return
      // The old project's place must be gone first, since it closes any step's dialog as it goes.
      await tick()
      app.place = 'data'
      editing.current = { type: 'long' }
    } catch (error) {
      importFailure = failureOf(error)
      progress = undefined
    }
  }
</script>

<Dialog title="{verb} {file.name}" {description} wide onclose={() => files.dismiss()} onsubmit={() => runImport()}>
  {#if startsProject}<ProjectFolder handle={file.handle} bind:unsettled={folderUnsettled} />{/if}
  {#if failure}<FailureNotice {failure} />{/if}
  {#if preview}
    <ImportNotes notes={preview.notes} onchoose={(choice) => choose(withChoice(options, choice))} />
    {#if wide}
      <Notice>
        This file looks wide, with a column for each period ({spanOf(wide.columns)}). A panel needs a row for each.
        {#snippet action()}
          <button type="button" class="button small" onclick={() => runImport({ thenReshape: true })}>
            Import and reshape…
          </button>
        {/snippet}
      </Notice>
    {/if}
    <PreviewTable {preview} onkind={(name, kind) => choose(withChoice(options, { kinds: { [name]: kind } }))} />
  {/if}
  {#if lastPreview || (failure && hasSettings)}
    <Disclosure
      title="How the file is read"
      summary={lastPreview && describeReading(lastPreview)}
      bind:open={settingsOpen}
    >
      <ImportSettings
        {format}
        {options}
        detected={lastPreview?.detected}
        sheets={lastPreview?.sheets}
        onchange={(changes) => choose(withChanges(options, changes))}
      />
      {#if Object.keys(options).length > 0}
        <p><button type="button" class="link" onclick={() => choose({})}>Undo my choices and detect again</button></p>
      {/if}
    </Disclosure>
  {/if}
  {#if app.project && !further}
    <CheckField
      label="Replace the data of “{app.project.name}” and keep its analyses"
      hint={replacing
        ? 'The old data are erased from the project. This cannot be undone.'
        : 'Otherwise this file starts a new project.'}
      checked={replacing}
      onchange={(on) => (replacing = on)}
    />
  {/if}

  {#snippet actions()}
    {#if progress}
      <ProgressBar label={progress.label} fraction={progress.fraction} oncancel={() => files.dismiss()} />
    {:else}
      <button type="button" class="button" onclick={() => files.dismiss()}>Cancel</button>
      <button class="button primary" bind:this={importButton} disabled={!preview || answer.loading || waitsForFolder}>
        {further ? 'Next' : replacing ? 'Replace the data' : 'Import'}
      </button>
    {/if}
  {/snippet}
</Dialog>
