<!-- @component The frame of each step's dialog. It stays open, with the reason, when the engine refuses the step. -->
<script lang="ts">
  import type { Snippet } from 'svelte'
  import { failureOf } from '../../../src-core/port/engine-api.ts'
  import type { Failure } from '../../../src-core/contract/errors.ts'
  import type { ProjectState } from '../../../src-core/port/project.ts'
  import type { Step } from '../../../src-core/data/steps.ts'
  import Dialog from '../../ui/Dialog.svelte'
  import FailureNotice from '../../ui/FailureNotice.svelte'
  import { saveStep } from './save-step.ts'

  interface Props {
    title: string
    description?: string
    action: string
    project: ProjectState
    /** Of the step being edited. */
    index?: number
    /** The step as it stands, or what it still lacks. */
    step: Step | string
    onsaved?(step: Step, notes: string[]): unknown
    onclose(): void
    children: Snippet
  }

  const { title, description, action, project, index, step, onsaved, onclose, children }: Props = $props()

  let saving = $state(false)
  let failure = $state.raw<Failure>()

  async function submit() {
    if (saving) return
    const given = step
    failure = typeof given === 'string' ? { kind: 'user', problem: given, remedy: '' } : undefined
    if (typeof given === 'string') return
    saving = true
    try {
      const notes = await saveStep(project, given, index)
      await onsaved?.(given, notes)
      onclose()
    } catch (error) {
      failure = failureOf(error)
    }
    saving = false
  }
</script>

<Dialog {title} {description} {onclose} onsubmit={submit}>
  {@render children()}
  {#if failure}
    <div {@attach (notice) => failure && notice.scrollIntoView({ block: 'nearest' })}><FailureNotice {failure} /></div>
  {/if}
  {#snippet actions()}
    <button type="button" class="button" onclick={onclose}>Cancel</button>
    <button class="button primary" aria-disabled={saving}>{index === undefined ? action : 'Save'}</button>
  {/snippet}
</Dialog>
