<script lang="ts">
  import { onMount } from 'svelte'
  import { failureOf } from '../../src-core/port/engine-api.ts'
  import type { Failure } from '../../src-core/contract/errors.ts'
  import type { ProjectPlace } from '../../src-core/port/host-setup.ts'
  import { host } from '../state/connection.ts'
  import Notice from '../ui/Notice.svelte'

  /** `unsettled` is true while the user is naming another folder, when importing would put the data in the old one. */
  let { handle, unsettled = $bindable() }: { handle: string; unsettled: boolean } = $props()
  const id = $props.id()

  const WHY: Partial<Record<ProjectPlace['reason'], string>> = {
    'read-only': 'The folder of this file is read-only, so the project cannot go beside it.',
    temporary: 'This file is in a temporary folder, where a project would be lost.',
  }

  let place = $state.raw<ProjectPlace>()
  let failure = $state.raw<Failure>()
  let typing = $state(false)
  let typed = $state('')
  const why = $derived(place && WHY[place.reason])

  async function settle(answer: Promise<ProjectPlace | undefined>) {
    unsettled = true
    try {
      place = (await answer) ?? place
      stopTyping()
    } catch (error) {
      failure = failureOf(error)
    }
  }

  function stopTyping() {
    failure = undefined
    typing = false
    unsettled = false
  }

  function change() {
    typing = host.kind === 'browser'
    unsettled = true
    if (!typing) void settle(host.chooseProjectFolder(handle))
  }

  const useTyped = () => settle(host.chooseProjectFolder(handle, typed))

  function onkeydown(event: KeyboardEvent) {
    if (event.key !== 'Enter') return
    event.preventDefault()
    void useTyped()
  }

  onMount(() => void settle(host.projectPlace(handle)))
</script>

{#snippet where()}
  The project holds a copy of the data. It is saved as you work, in <strong>{place?.folder}</strong>
{/snippet}

{#snippet changeButton()}
  {#if !typing}<button type="button" class="button small" onclick={change}>Choose another folder…</button>{/if}
{/snippet}

{#if place}
  <div class="stack tight" role="group" aria-label="Folder of the project">
    {#if why}
      <Notice tone="warn" action={changeButton}>
        <p>{why}</p>
        <p>{@render where()}</p>
      </Notice>
    {:else}
      <div class="row">
        <p class="hint grow">{@render where()}</p>
        {@render changeButton()}
      </div>
    {/if}
    {#if typing}
      <label class="label" for={id}>Full path of a folder on this computer</label>
      <div class="row">
        <input
          {id}
          class="input grow"
          bind:value={typed}
          {onkeydown}
          spellcheck="false"
          {@attach (input) => input.focus()}
        />
        <button type="button" class="button" onclick={useTyped}>Use this folder</button>
        <button type="button" class="button" onclick={stopTyping}>Keep the present one</button>
      </div>
    {/if}
    {#if failure}
      <p class="field-error" role="alert">
        {failure.problem}
        {failure.remedy}
        {#if !typing}<button type="button" class="link" onclick={stopTyping}>Keep the present folder</button>{/if}
      </p>
    {/if}
  </div>
{/if}

<style>
  p {
    overflow-wrap: anywhere;
  }
</style>
