<!-- @component The controls of the options that an estimator or a test declares. -->
<script lang="ts">
  import { type Options, valuesIn } from '../../src-core/contract/option.ts'
  import type { AnalysisDraft, ProjectState } from '../../src-core/port/project.ts'
  import CheckField from '../ui/CheckField.svelte'
  import NumberField from '../ui/NumberField.svelte'
  import SelectField from '../ui/SelectField.svelte'
  import TextField from '../ui/TextField.svelte'
  import RoleBox from './roles/RoleBox.svelte'
  import type { RoleId } from './roles/roles.ts'

  interface Props {
    options: Options
    project: ProjectState
    draft: AnalysisDraft
    onchange(changes: AnalysisDraft): void
  }

  const { options, project, draft, onchange }: Props = $props()

  const values: Record<string, unknown> = $derived({ ...valuesIn(options, {}), ...draft })
</script>

{#each Object.entries(options) as [field, { label, control }] (field)}
  {@const value = values[field]}
  {@const set = (changed: unknown) => onchange({ [field]: changed })}
  {#if control.kind === 'switch'}
    <CheckField {label} hint={control.hint} checked={value === true} onchange={set} />
  {:else if control.kind === 'number'}
    <NumberField
      {label}
      value={typeof value === 'number' ? value : undefined}
      placeholder={control.placeholder}
      min={control.min}
      max={control.max}
      whole={control.whole}
      onchange={set}
    />
  {:else if control.kind === 'choice'}
    {@const choices = control.none ? [[undefined, control.none] as const, ...control.choices] : control.choices}
    <SelectField {label} value={value ?? choices[0][0]} options={choices} onchange={set} />
  {:else if control.kind === 'text'}
    <TextField
      {label}
      code
      value={typeof value === 'string' ? value : ''}
      placeholder={control.placeholder}
      onchange={(text) => set(text || undefined)}
    />
  {:else}
    <RoleBox id={field as RoleId} {project} {draft} {onchange} />
  {/if}
{/each}
