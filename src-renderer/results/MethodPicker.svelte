<script lang="ts">
  import type { MethodInfo } from '../../src-core/contract/result.ts'
  import { catalogue } from '../state/connection.ts'
  import CheckField from '../ui/CheckField.svelte'
  import CheckList from '../ui/CheckList.svelte'
  import { FAMILIES } from './families.ts'

  interface Props {
    /** Absent: those that suit the design. */
    chosen: readonly string[] | undefined
    /** The tests of the last result, which a choice of one's own starts from. */
    current: readonly string[]
    onchange(methods: string[] | undefined): void
  }

  const { chosen, current, onchange }: Props = $props()

  const known = (id: string) => catalogue.methods.some((method) => method.id === id)
  const optionsOf = (family: MethodInfo['family']) =>
    catalogue.methods.filter((method) => method.family === family).map(({ id, label }) => [id, label] as const)
  const change = (methods: string[]) => onchange(methods.length ? methods : undefined)
</script>

<CheckField
  label="Run the tests that suit the design"
  hint={chosen ? undefined : 'Untick to choose the tests yourself.'}
  checked={!chosen}
  onchange={(automatic) =>
    onchange(automatic ? undefined : current.some(known) ? current.filter(known) : ['cv1', 'wcr'])}
/>
{#if chosen}
  <CheckField
    label="Whichever the verdict recommends"
    checked={chosen.includes('recommended')}
    onchange={(on) => change(on ? [...chosen, 'recommended'] : chosen.filter((id) => id !== 'recommended'))}
  />
  {#each FAMILIES as { family, name } (family)}
    <CheckList label={name} options={optionsOf(family)} {chosen} onchange={change} />
  {/each}
{/if}
