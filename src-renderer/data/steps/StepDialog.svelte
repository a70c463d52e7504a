<!-- @component The frame of each step's dialog. It stays open, with the reason, when the engine refuses the step. -->
<script lang="ts">
  import type { Snippet } from 'svelte'
  import { failureOf } from '../../../src-core/port/engine-api.ts'
  import type { Failure } from '../../../src-core/contract/errors.ts'
  import type { ProjectState, StepPreview } from '../../../src-core/port/project.ts'
  import type { Step } from '../../../src-core/data/steps.ts'
  import { engine } from '../../state/connection.ts'
  import { query } from '../../state/query.svelte.ts'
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
    /** Where a new step goes, if not last. */
    place?: number
    /** The step as it stands, or what it still lacks. */
    step: Step | string
    onsaved?(step: Step, notes: string[]): unknown
    onclose(): void
    children: Snippet
    /** Shows what the step would do, which is then worked out at every change. */
    previewed?: Snippet<[StepPreview]>
  }

  const { title, description, action, project, index, place, step, onsaved, onclose, children, previewed }: Props =
    $props()

  let saving = $state(false)
  let refusal = $state.raw<{ of: string; failure: Failure }>()

  const preview = query(
    () => (previewed && typeof step !== 'string' ? step : undefined),
    (wanted) => engine.previewStep(wanted, index ?? place ?? project.steps.length),
  )
  const refused = $derived(refusal?.of === JSON.stringify(step) ? refusal.failure : undefined)
  const failure = $derived(refused ?? preview.failure)

  async function submit() {
    if (saving) return
    const given = step
    const of = JSON.stringify(given)
    refusal = typeof given === 'string' ? { of, failure: { kind: 'user', problem: given, remedy: '' } } : undefined
    if (typeof given === 'string') return
    saving = true
    try {
      const notes = await saveStep(project, given, index, place)
      await onsaved?.(given, notes)
      onclose()
    } catch (error) {
      refusal = { of, failure: failureOf(error) }
    }
    saving = false
  }
</script>

<Dialog {title} {description} {onclose} onsubmit={submit}>
  {@render children()}
  {#if previewed}
    <section
      class={['stack', { old: preview.loading }]}
      aria-label="Preview"
      aria-live="polite"
      aria-busy={preview.loading}
    >
      {#if preview.value}{@render previewed(preview.value)}{:else if preview.loading}<p class="hint">Trying it…</p>{/if}
    </section>
  {/if}
  {#if failure}
    <div {@attach (notice) => failure && notice.scrollIntoView({ block: 'nearest' })}><FailureNotice {failure} /></div>
  {/if}
  {#snippet actions()}
    <button type="button" class="button" onclick={onclose}>Cancel</button>
    <button class="button primary" aria-disabled={saving}>{index === undefined ? action : 'Save'}</button>
  {/snippet}
</Dialog>

<style>
  section:empty {
    display: none;
  }

  .old {
    opacity: 0.6;
  }
</style>
