<script lang="ts">
  import Plus from '@lucide/svelte/icons/plus'
  import type { Snippet } from 'svelte'
  import type { AnalysisDraft, ProjectState } from '../../../src-core/port/project.ts'
  import { quoteName, unquoteName } from '../../../src-core/data/table.ts'
  import Combobox from '../../ui/Combobox.svelte'
  import RoleChip from './RoleChip.svelte'
  import { roleChoices } from './choices.ts'
  import { carriesEntry, readDrag } from './drag.ts'
  import { addToRole, columnOf, MAIN_ROLES, removeFromRole, REQUIRED_ROLES, ROLES, type RoleId } from './roles.ts'

  interface Props {
    id: RoleId
    project: ProjectState
    draft: AnalysisDraft
    suggestions?: readonly string[]
    onchange(changes: AnalysisDraft): void
    /** Beside the role's name. */
    aside?: Snippet
  }

  const { id, project, draft, suggestions = [], onchange, aside }: Props = $props()

  let hovering = $state(false)
  const role = $derived(ROLES[id])
  const entries = $derived(role.read(draft))
  const required = $derived(REQUIRED_ROLES.includes(id))
  const offered = $derived(suggestions.filter((name) => !entries.map(unquoteName).includes(name)))

  /** The control that was used is about to vanish, so the field takes the focus. */
  function change(changes: AnalysisDraft) {
    document.getElementById(`role-${id}`)?.focus()
    onchange(changes)
  }

  function replace(entry: string, replacements: string[]) {
    change(role.write(draft, [...new Set(entries.flatMap((other) => (other === entry ? replacements : [other])))]))
  }

  function hover(event: DragEvent) {
    hovering = carriesEntry(event)
    if (hovering) event.preventDefault()
  }

  function drop(event: DragEvent) {
    hovering = false
    const dragged = readDrag(event)
    if (!dragged || dragged.from === id) return
    event.preventDefault()
    const removal = dragged.from && removeFromRole(draft, dragged.from, dragged.entry)
    const entry = role.terms && id !== 'fixedEffects' ? dragged.entry : quoteName(columnOf(dragged.entry))
    onchange({ ...removal, ...addToRole({ ...draft, ...removal }, id, [entry]) })
  }
</script>

<div
  class="field"
  role="group"
  aria-labelledby="role-{id}-name"
  ondragover={hover}
  ondragleave={() => (hovering = false)}
  ondrop={drop}
>
  <div class="row">
    <label id="role-{id}-name" class="label grow" for="role-{id}">{role.name}</label>
    {#if aside}
      {@render aside()}
    {:else if !required && entries.length === 0 && MAIN_ROLES.includes(id)}
      <span class="hint">optional</span>
    {/if}
  </div>
  <div class={['box', { hovering }]}>
    {#each new Set(entries) as entry (entry)}
      <RoleChip {entry} role={id} columns={project.data.columns} onreplace={(others) => replace(entry, others)} />
    {/each}
    <Combobox
      id="role-{id}"
      label={role.name}
      {required}
      placeholder={entries.length ? undefined : role.placeholder}
      choicesFor={(search) =>
        roleChoices(project, draft, id, search).map((choice) => ({
          ...choice,
          take: () => onchange(choice.changes()),
        }))}
      onerase={() => entries.length && onchange(role.write(draft, entries.slice(0, -1)))}
    />
  </div>
  {#if offered.length}
    <div class="suggestions hint">
      Suggested:
      {#each offered as name (name)}
        <button
          type="button"
          class="link row"
          aria-label="Use {name}"
          onclick={() => change(addToRole(draft, id, [quoteName(name)]))}
        >
          <Plus size={11} /><span class="truncate">{name}</span>
        </button>
      {/each}
    </div>
  {/if}
</div>

<style>
  .box {
    position: relative;
    display: flex;
    flex-wrap: wrap;
    gap: 3px;
    padding: 3px;
    border: 1px solid var(--line-strong);
    border-radius: var(--radius);
  }

  .box:has(:global(input:focus)),
  .hovering {
    outline: 2px solid var(--accent);
    outline-offset: -1px;
  }

  .hovering {
    background: var(--accent-soft);
  }

  .suggestions {
    display: flex;
    flex-wrap: wrap;
    align-items: center;
    gap: 0 0.5rem;
    margin-bottom: -0.375rem;
  }

  .link {
    gap: 0.125rem;
    min-height: 1.5rem;
  }
</style>
