<script lang="ts">
  import X from '@lucide/svelte/icons/x'
  import type { ColumnInfo } from '../../../src-core/port/project.ts'
  import { unquoteName } from '../../../src-core/data/table.ts'
  import AnchoredMenu from '../../ui/AnchoredMenu.svelte'
  import { startDrag } from './drag.ts'
  import { columnOf, FORMS, type RoleId } from './roles.ts'

  interface Props {
    entry: string
    role: RoleId
    columns: readonly ColumnInfo[]
    /** Puts these entries in the chip's place. */
    onreplace(entries: string[]): void
  }

  const { entry, role, columns, onreplace }: Props = $props()

  let anchor = $state<HTMLElement>()
  const text = $derived(unquoteName(entry))
  const column = $derived(columns.find(({ name }) => name === columnOf(entry)))

  const forms = $derived.by((): [label: string, entries: string[]][] => {
    if (column?.kind !== 'number' || !['outcome', 'effect', 'controls'].includes(role)) return []
    const { name } = column
    const regressorForms: [string, string[]][] = [
      ['Use as categories', [FORMS.factor(name)]],
      ['Add its square', [FORMS.plain(name), FORMS.square(name)]],
    ]
    return [
      ['Use as it is', [FORMS.plain(name)]],
      ['Use its logarithm', [FORMS.log(name)]],
      ...(role === 'outcome' ? [] : regressorForms),
    ]
  })
  const items = $derived([
    ...forms
      .filter(([, entries]) => entries.join() !== entry)
      .map(([label, entries]) => ({ label, run: () => onreplace(entries) })),
    { label: 'Remove', run: () => onreplace([]), separated: forms.length > 0 },
  ])
</script>

<span class="chip tone-accent">
  <button
    type="button"
    class="truncate"
    title={column?.label}
    aria-haspopup="menu"
    draggable="true"
    ondragstart={(event) => startDrag(event, { entry, from: role })}
    onclick={(event) => (anchor = event.currentTarget)}
    onkeydown={({ key }) => (key === 'Delete' || key === 'Backspace') && onreplace([])}
  >
    {text}
  </button>
  <button type="button" class="remove" tabindex="-1" aria-label="Remove {text}" onclick={() => onreplace([])}>
    <X size={12} />
  </button>
</span>
<AnchoredMenu bind:anchor {items} />

<style>
  .chip {
    display: flex;
    max-width: 100%;
    height: 1.5rem;
    border-radius: 4px;
    font-size: var(--text-sm);
    font-weight: 500;
  }

  button {
    min-width: 1.5rem;
    border-radius: inherit;
  }

  .truncate {
    padding-left: 0.4375rem;
  }

  .remove {
    display: grid;
    place-items: center;
    opacity: 0.7;
  }

  .remove:hover {
    opacity: 1;
  }
</style>
