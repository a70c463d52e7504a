<script lang="ts">
  import type { AnalysisDraft, ProjectState } from '../../src-core/port/project.ts'
  import { MAX_DRAWS } from '../../src-core/contract/spec.ts'
  import { estimatorInfo, TEST_OPTIONS } from '../../src-core/spec/declared-options.ts'
  import MethodPicker from '../results/MethodPicker.svelte'
  import TestOptions from '../results/TestOptions.svelte'
  import CheckField from '../ui/CheckField.svelte'
  import NumberField from '../ui/NumberField.svelte'
  import NumberListField from '../ui/NumberListField.svelte'
  import OptionGroup from '../ui/OptionGroup.svelte'
  import SelectField from '../ui/SelectField.svelte'
  import TextField from '../ui/TextField.svelte'
  import DeclaredOptions from './DeclaredOptions.svelte'
  import { ESTIMATORS, withEstimator } from './estimator-choice.ts'
  import RoleBox from './roles/RoleBox.svelte'

  interface Props {
    project: ProjectState
    draft: AnalysisDraft
    /** The tests of the last result. */
    tests: readonly string[]
    onchange(changes: AnalysisDraft): void
  }

  const { project, draft, tests, onchange }: Props = $props()

  const FIXED_EFFECT_RULES = [
    ['nested', 'Not if nested (reghdfe, fixest)'],
    ['full', 'All of them (regress, areg)'],
  ] as const

  const estimator = $derived(estimatorInfo(draft.estimator))
  const definitions = $derived(draft.define ?? [])

  function define(index: number, text: string) {
    onchange({ define: definitions.toSpliced(index, 1, text).filter(Boolean) })
  }
</script>

<OptionGroup title="Hypothesis and draws">
  <div class="pair">
    <NumberListField
      label="Null value"
      values={draft.null === undefined ? undefined : [draft.null].flat()}
      placeholder="0"
      onchange={(values) => onchange({ null: values?.length === 1 ? values[0] : values })}
    />
    <NumberField
      label="Draws"
      value={draft.draws}
      placeholder="9999"
      whole
      min={1}
      max={MAX_DRAWS}
      onchange={(draws) => onchange({ draws })}
    />
  </div>
  <TestOptions options={draft} {onchange} />
</OptionGroup>

<OptionGroup title="Tests">
  <MethodPicker chosen={draft.methods} current={tests} onchange={(methods) => onchange({ methods })} />
</OptionGroup>

<OptionGroup title="Model">
  <CheckField
    label="Aggregate to cluster-by-period means"
    hint="Shown beside the estimate from the rows."
    checked={draft.aggregate ?? false}
    onchange={(aggregate) => onchange({ aggregate })}
  />
  <CheckField
    label="Include an intercept"
    checked={draft.intercept ?? true}
    onchange={(intercept) => onchange({ intercept })}
  />
  <SelectField
    label="Count fixed effects in k"
    value={draft.feDof ?? 'nested'}
    options={FIXED_EFFECT_RULES}
    onchange={(feDof) => onchange({ feDof })}
  />
  <RoleBox id="cellSize" {project} {draft} {onchange} />
</OptionGroup>

<OptionGroup title="Estimation">
  <SelectField
    label="Estimate by"
    value={estimator.id}
    options={ESTIMATORS.map(({ id, title }) => [id, title] as const)}
    onchange={(id) => onchange(withEstimator(draft, id))}
  />
  <DeclaredOptions options={estimator.options} {project} {draft} {onchange} />
</OptionGroup>

{#each TEST_OPTIONS as { title, options } (title)}
  <OptionGroup {title}><DeclaredOptions {options} {project} {draft} {onchange} /></OptionGroup>
{/each}

<OptionGroup title="For this analysis only">
  <TextField
    label="Keep rows where"
    code
    value={draft.where ?? ''}
    placeholder="age >= 18 & year < 2000"
    onchange={(text) => onchange({ where: text || undefined })}
  />
  {#each [...definitions, ''] as definition, index (`${index} ${definition}`)}
    <TextField
      label={definition ? `Definition ${index + 1}` : 'Define a column'}
      code
      value={definition}
      placeholder="rate = deaths / population"
      onchange={(text) => define(index, text)}
    />
  {/each}
</OptionGroup>
