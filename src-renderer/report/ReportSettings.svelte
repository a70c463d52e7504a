<script lang="ts">
  import { distinct } from '../../src-core/report/describe.ts'
  import type { ReportItem } from '../../src-core/report/model.ts'
  import {
    reportSpecSchema,
    TABLE_KINDS,
    TABLE_NAMES,
    type ReportInput,
    type TableKind,
  } from '../../src-core/report/spec.ts'
  import { usualCoefficients } from '../../src-core/report/tables/model-controls.ts'
  import { editLayout, reportLayout } from '../state/edits.svelte.ts'
  import CheckField from '../ui/CheckField.svelte'
  import CheckList from '../ui/CheckList.svelte'
  import Disclosure from '../ui/Disclosure.svelte'
  import NumberField from '../ui/NumberField.svelte'
  import OptionGroup from '../ui/OptionGroup.svelte'
  import SelectField from '../ui/SelectField.svelte'
  import TextField from '../ui/TextField.svelte'
  import type { ReportEntry } from './entries.ts'
  import LabelsDialog from './LabelsDialog.svelte'

  const { entries, items }: { entries: readonly ReportEntry[]; items: readonly ReportItem[] } = $props()

  const SWITCHES = [
    ['standardErrors', 'Standard errors'],
    ['intervals', 'Confidence intervals'],
    ['stars', 'Significance stars'],
    ['notes', 'Notes under the tables'],
    ['plots', 'Plots in the full report'],
    ['allPlots', 'Every plot of every analysis'],
  ] as const
  const DIGITS = [
    [undefined, 'Automatic'] as const,
    ...[0, 1, 2, 3, 4, 5, 6].map((digits) => [digits, String(digits)] as const),
  ]

  const { spec, omitted } = $derived(reportLayout())
  const change = (changes: ReportInput) => editLayout({ spec: reportSpecSchema.parse({ ...spec, ...changes }) })

  let labelling = $state(false)
  const analyses = $derived(items.filter((item) => item.kind === 'test'))
  const descriptions = $derived(items.filter((item) => item.kind === 'describe'))
  const results = $derived(analyses.map(({ result }) => result))
  const fillable: Partial<Record<TableKind, boolean>> = $derived({
    summary: descriptions.length > 0,
    balance: descriptions.some(({ result }) => result.balance),
    subgroups: results.some(({ groups }) => groups),
    outcomes: results.some(({ outcomes }) => outcomes),
    'first-stage': results.some(({ diagnostics }) => diagnostics.firstStage),
    effects: results.some(({ effects }) => effects),
    estimators: results.some(({ leastSquares }) => leastSquares),
    decomposition: results.some(({ diagnostics }) => diagnostics.staggered?.decomposition),
    each: results.some(({ each }) => each),
    aggregate: results.some(({ micro }) => micro),
    rejection: items.length > results.length + descriptions.length,
  })
  const kinds = $derived(TABLE_KINDS.filter((kind) => fillable[kind] ?? results.length > 0))
  const methods = $derived(
    new Map(results.flatMap(({ tests }) => Object.entries(tests).map(([id, { label }]) => [id, label] as const))),
  )
  const usual = $derived(usualCoefficients(analyses))
  const coefficients = $derived(
    distinct([...usual, ...results.flatMap((result) => result.coefficients.map(({ name }) => name))]),
  )
</script>

{#if entries.length}
  <CheckList
    label="Results"
    options={entries.map(({ id, name }) => [id, name])}
    chosen={entries.map(({ id }) => id).filter((id) => !omitted.includes(id))}
    onchange={(chosen) => editLayout({ omitted: entries.map(({ id }) => id).filter((id) => !chosen.includes(id)) })}
  />
{/if}
{#if kinds.length}
  <CheckList
    label="Tables"
    options={kinds.map((kind) => [kind, TABLE_NAMES[kind]])}
    chosen={spec.tables}
    onchange={(chosen) => change({ tables: TABLE_KINDS.filter((kind) => chosen.includes(kind)) })}
  />
{/if}

<OptionGroup title="Confidential data">
  <CheckField
    role="switch"
    label="Hide cluster names and small clusters"
    hint="Applies to everything that you export or copy. Exports never hold your rows."
    checked={spec.confidential}
    onchange={(confidential) => change({ confidential })}
  />
  {#if spec.confidential}
    <NumberField
      label="Show clusters of at least this many rows"
      value={spec.minClusterSize}
      whole
      min={1}
      onchange={(minClusterSize) => change({ minClusterSize })}
    />
  {/if}
</OptionGroup>

<OptionGroup title="Layout">
  <div class="pair">
    <TextField label="Title" value={spec.title} onchange={(title) => change({ title })} />
    <SelectField label="Decimals" value={spec.digits} options={DIGITS} onchange={(digits) => change({ digits })} />
  </div>
  {#if analyses.length + descriptions.length > 0}
    <button
      type="button"
      class="button"
      onclick={() => {
        labelling = true
      }}
    >
      Labels…
    </button>
  {/if}
  <div>
    {#each SWITCHES as [key, label] (key)}<CheckField
        {label}
        checked={spec[key]}
        onchange={(on) => change({ [key]: on })}
      />{/each}
    <CheckField
      label="Decimal commas in CSV"
      hint="With semicolons, as Excel expects in much of Europe."
      checked={spec.decimalComma}
      onchange={(decimalComma) => change({ decimalComma })}
    />
  </div>
  {#if results.length}
    <Disclosure title="Coefficients and p-values">
      <CheckList
        label="Show the p-values of"
        options={[['recommended', 'The recommended test'], ...methods]}
        chosen={spec.methods}
        onchange={(chosen) => change({ methods: chosen })}
      />
      <CheckList
        label="Show the coefficients"
        options={coefficients.map((name) => [name, name])}
        chosen={spec.coefficients ?? usual}
        onchange={(chosen) => change({ coefficients: coefficients.filter((name) => chosen.includes(name)) })}
      />
      {#if spec.coefficients}
        <p>
          <button type="button" class="link" onclick={() => change({ coefficients: undefined })}>
            Show the usual ones
          </button>
        </p>
      {/if}
    </Disclosure>
  {/if}
</OptionGroup>

{#if labelling}<LabelsDialog
    {items}
    onclose={() => {
      labelling = false
    }}
  />{/if}
