<script lang="ts">
  import ChevronsUpDown from '@lucide/svelte/icons/chevrons-up-down'
  import Moon from '@lucide/svelte/icons/moon'
  import Redo from '@lucide/svelte/icons/redo-2'
  import Sun from '@lucide/svelte/icons/sun'
  import Undo from '@lucide/svelte/icons/undo-2'
  import { app } from '../state/app.svelte.ts'
  import { theme } from '../state/theme.svelte.ts'
  import IconButton from '../ui/IconButton.svelte'
  import Menu from '../ui/Menu.svelte'
  import AnalysisList from './AnalysisList.svelte'
  import Help from './Help.svelte'
  import { COMMANDS } from './commands.ts'
  import logo from './logo.svg'
  import { PLACES } from './places.ts'

  const project = $derived(app.project)
  const projectActions = $derived([
    { label: 'Open a file…', run: COMMANDS.open },
    { label: 'Replace the data…', run: COMMANDS['replace-data'], disabled: !project },
    { label: 'Save as…', run: COMMANDS['save-as'], disabled: !project },
    { label: 'Close project', run: COMMANDS['close-project'], disabled: !project },
    { label: 'Copy diagnostics', run: COMMANDS['copy-diagnostics'], separated: true },
  ])
  const dark = $derived(theme.current === 'dark')
</script>

<nav aria-label="Places">
  <Menu class="project-menu row" label="{project?.name ?? 'Wildly'} project menu" align="start" items={projectActions}>
    <img src={logo} alt="" width="24" height="24" />
    <strong class="truncate grow" title={project?.location}>{project?.name ?? 'Wildly'}</strong>
    <ChevronsUpDown size={14} />
  </Menu>
  <ul class="places plain-list">
    {#each PLACES as { id, name, icon: Icon }, index (id)}
      <li>
        <button
          class="place row"
          aria-current={app.place === id ? 'page' : undefined}
          aria-keyshortcuts="Alt+{index + 1}"
          onclick={() => {
            app.place = id
          }}
        >
          <Icon size={17} />{name}
        </button>
        {#if id === 'data' && project}
          <button
            class="place under row"
            aria-current={app.place === 'summary' ? 'page' : undefined}
            onclick={() => {
              app.place = 'summary'
            }}
          >
            Summary and balance
          </button>
        {/if}
        {#if id === 'analysis' && project}<AnalysisList analyses={project.analyses} />{/if}
      </li>
    {/each}
  </ul>
  <div class="tools">
    <IconButton
      icon={Undo}
      label={project?.undo ? `Undo: ${project.undo}` : 'Undo'}
      disabled={!project?.undo}
      onclick={COMMANDS.undo}
    />
    <IconButton
      icon={Redo}
      label={project?.redo ? `Redo: ${project.redo}` : 'Redo'}
      disabled={!project?.redo}
      onclick={COMMANDS.redo}
    />
    <span class="grow"></span>
    <IconButton
      icon={dark ? Sun : Moon}
      label="Use the {dark ? 'light' : 'dark'} theme"
      onclick={() => theme.toggle()}
    />
    <Help />
  </div>
</nav>

<style>
  nav {
    display: flex;
    flex-direction: column;
    gap: 0.375rem;
    padding: 0.5rem;
    border-right: 1px solid var(--line);
    background: var(--rail);
  }

  nav :global(.project-menu),
  .place {
    width: 100%;
    padding: 0.375rem 0.5rem;
    border-radius: var(--radius);
    outline-offset: -2px;
  }

  nav :global(.project-menu:hover),
  .place:hover {
    background: var(--hover);
  }

  .places {
    display: flex;
    flex: 1;
    flex-direction: column;
    gap: 2px;
    overflow-y: auto;
  }

  .place {
    gap: 0.6875rem;
    padding-left: 0.75rem;
    color: var(--muted);
    font-weight: 500;
  }

  .under {
    padding: 0.25rem 0.25rem 0.25rem 2rem;
    font-size: var(--text-sm);
    font-weight: 400;
    text-align: left;
  }

  .place[aria-current] {
    background: var(--surface);
    box-shadow: var(--shadow);
    color: var(--accent);
  }

  .tools {
    display: flex;
  }
</style>
