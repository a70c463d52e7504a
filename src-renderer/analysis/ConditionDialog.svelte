<script lang="ts">
  import { type Failure, toFailure } from '../../src-core/contract/errors.ts'
  import { parseExpression } from '../../src-core/data/expression/parse.ts'
  import type { ProjectState } from '../../src-core/port/project.ts'
  import ConditionFields from '../data/steps/ConditionFields.svelte'
  import Dialog from '../ui/Dialog.svelte'
  import FailureNotice from '../ui/FailureNotice.svelte'

  interface Props {
    project: ProjectState
    existing?: string
    onsave(condition: string): void
    onclose(): void
  }

  const { project, existing, onsave, onclose }: Props = $props()

  let fields: ConditionFields
  let failure = $state.raw<Failure>()

  function submit() {
    const condition = fields.condition()
    if (typeof condition === 'string') {
      failure = { kind: 'user', problem: condition, remedy: '' }
      return
    }
    try {
      parseExpression(condition.expression)
      onsave(condition.expression)
      onclose()
    } catch (error) {
      failure = toFailure(error)
    }
  }
</script>

<Dialog
  title="Sample"
  description="The condition holds only here. Other analyses keep their rows."
  {onclose}
  onsubmit={submit}
>
  <ConditionFields bind:this={fields} {project} {existing} />
  {#if failure}<FailureNotice {failure} />{/if}
  {#snippet actions()}
    <button type="button" class="button" onclick={onclose}>Cancel</button>
    <button class="button primary">{existing === undefined ? 'Add condition' : 'Save'}</button>
  {/snippet}
</Dialog>
