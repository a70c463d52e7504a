<script lang="ts" module>
  import type { ColumnKind } from '../../src-core/data/table.ts'

  export interface Choice {
    readonly text: string
    readonly detail?: string
    readonly kind?: ColumnKind
    take(): void
  }
</script>

<!-- @component A search field with its list of choices, which hangs below the nearest positioned ancestor. -->
<script lang="ts">
  import KindIcon from './KindIcon.svelte'

  interface Props {
    id: string
    label: string
    placeholder?: string
    required?: boolean
    choicesFor(search: string): readonly Choice[]
    /** Backspace in the empty field. */
    onerase(): void
  }

  const { id, label, placeholder, required, choicesFor, onerase }: Props = $props()

  let search = $state('')
  let open = $state(false)
  let active = $state(0)
  const choices = $derived(open ? choicesFor(search.trim()) : [])

  function close() {
    search = ''
    open = false
    active = 0
  }

  function take(choice: Choice | undefined) {
    close()
    choice?.take()
  }

  function press(event: KeyboardEvent) {
    const { key } = event
    if (key === 'ArrowDown' || key === 'ArrowUp') {
      if (open && choices.length) active = (active + (key === 'ArrowDown' ? 1 : choices.length - 1)) % choices.length
      open = true
    } else if (key === 'Enter' && !event.isComposing) take(choices.at(active))
    else if (key === 'Escape' && open) close()
    else if (key === 'Backspace' && search === '' && !event.repeat) onerase()
    else return
    event.preventDefault()
  }

  const reveal = (element: Element) => element.scrollIntoView({ block: 'nearest' })
</script>

<input
  {id}
  {placeholder}
  role="combobox"
  autocomplete="off"
  spellcheck="false"
  aria-autocomplete="list"
  aria-required={required}
  aria-expanded={choices.length > 0}
  aria-controls="{id}-choices"
  aria-activedescendant={choices.length ? `${id}-${active}` : undefined}
  bind:value={search}
  oninput={() => {
    open = true
    active = 0
  }}
  onclick={() => (open = true)}
  onkeydown={press}
  onblur={close}
/>
{#if choices.length}
  <!-- Pressing the mouse here must leave the focus in the field, which has the keyboard handling. -->
  <div
    id="{id}-choices"
    class="floating menu choices"
    role="listbox"
    aria-label="Choices for {label}"
    tabindex="-1"
    onmousedown={(event) => event.preventDefault()}
    {@attach reveal}
  >
    {#each choices as choice, index (index)}
      <!-- svelte-ignore a11y_click_events_have_key_events -->
      <div
        id="{id}-{index}"
        class="menu-item"
        role="option"
        tabindex="-1"
        aria-selected={index === active}
        onclick={() => take(choice)}
        onmousemove={() => (active = index)}
        {@attach index === active && reveal}
      >
        {#if choice.kind}<KindIcon kind={choice.kind} />{/if}
        <span class="name truncate">{choice.text}</span>
        {#if choice.detail}<span class="hint truncate grow" title={choice.detail}>{choice.detail}</span>{/if}
      </div>
    {/each}
  </div>
{:else if open}
  <p class="floating menu choices muted none" role="status">No column matches.</p>
{/if}

<style>
  input {
    flex: 1;
    width: 2rem;
    height: 1.5rem;
    padding: 0 0.3125rem;
    border: 0;
    outline: none;
    background: none;
    font-size: var(--text-sm);
    text-overflow: ellipsis;
  }

  .choices {
    position: absolute;
    inset: calc(100% + 4px) -1px auto;
    max-height: 15rem;
    overflow-y: auto;
    scroll-margin: 0.5rem;
  }

  .name {
    flex: none;
    max-width: 90%;
  }

  .none {
    padding: 0.5rem 0.75rem;
  }
</style>
