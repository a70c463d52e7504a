<script lang="ts">
  import { quoteName, unquoteName } from '../../src-core/data/table.ts'
  import type { ProjectState, RunOptions } from '../../src-core/port/project.ts'
  import { findColumns } from '../analysis/roles/choices.ts'
  import { columnOf, FORMS } from '../analysis/roles/roles.ts'
  import SampleBox from '../analysis/SampleBox.svelte'
  import ColumnSelect from '../data/steps/ColumnSelect.svelte'
  import { catalogue } from '../state/connection.ts'
  import CheckList from '../ui/CheckList.svelte'
  import Disclosure from '../ui/Disclosure.svelte'
  import ScrollArea from '../ui/ScrollArea.svelte'
  import SearchField from '../ui/SearchField.svelte'
  import SelectField from '../ui/SelectField.svelte'

  type Options = RunOptions['describe']

  const { project, options, onchange }: { project: ProjectState; options: Options; onchange(changes: Options): void } =
    $props()

  const METHODS = [
    ['recommended', 'The recommended one'] as const,
    ...catalogue.methods.map(({ id, label }) => [id, label] as const),
  ]

  let search = $state('')
  const { columns } = $derived(project.data)
  const numeric = $derived(columns.filter(({ kind }) => kind === 'number'))
  const entries = $derived(options.columns ?? [])
  const ticked = $derived(entries.map(columnOf))
  // A ticked column stays on the list when newer data lack it, so that it can be taken off.
  const lost = $derived(ticked.filter((name) => !columns.some((column) => column.name === name)))
  const offered = $derived([
    ...lost,
    ...findColumns(columns, search).flatMap(({ name, kind }) => (kind === 'date' ? [] : [name])),
  ])

  const named = (entry?: string) => entry && unquoteName(entry)
  const quoted = (name?: string) => name && quoteName(name)
  const listOf = (name?: string) => (name === undefined ? undefined : [quoteName(name)])
  const asOptions = (names: readonly string[]) => names.map((name) => [name, name] as const)

  function tick(names: string[]) {
    onchange({ columns: names.map((name) => entries.find((entry) => columnOf(entry) === name) ?? quoteName(name)) })
  }
</script>

<SearchField label="Find a column" bind:value={search} />
<div class="columns">
  <ScrollArea label="List of columns" tall>
    <CheckList label="Columns to describe" options={asOptions(offered)} chosen={ticked} onchange={tick} />
  </ScrollArea>
</div>
<ColumnSelect
  label="Compare groups of"
  none="No groups"
  {columns}
  value={named(options.by)}
  onchange={(name) => onchange({ by: quoted(name), ...(name === undefined && { strata: undefined }) })}
/>
<ColumnSelect
  label="Cluster by"
  none="No clusters, and no tests"
  {columns}
  value={named(options.cluster?.[0])}
  onchange={(name) => onchange({ cluster: listOf(name), ...(name === undefined && { strata: undefined }) })}
/>
{#if options.by && options.cluster}
  <ColumnSelect
    label="Within strata of"
    none="No strata"
    {columns}
    value={named(options.strata?.[0])}
    onchange={(name) => onchange({ strata: listOf(name) })}
  />
{/if}
<SampleBox {project} where={options.where} onchange={(where) => onchange({ where })} />
<Disclosure title="Advanced">
  <ColumnSelect
    label="Weight"
    none="No weights"
    columns={numeric}
    value={named(options.weights)}
    onchange={(name) => onchange({ weights: quoted(name) })}
  />
  <SelectField
    label="Test"
    value={options.method ?? 'recommended'}
    options={METHODS}
    onchange={(method) => onchange({ method })}
  />
  <CheckList
    label="Show the share of each value of"
    options={asOptions(ticked.filter((name) => numeric.some((column) => column.name === name)))}
    chosen={ticked.filter((name) => entries.includes(FORMS.factor(name)))}
    onchange={(names) =>
      onchange({ columns: ticked.map((name) => (names.includes(name) ? FORMS.factor : quoteName)(name)) })}
  />
</Disclosure>

<style>
  .columns :global(.tall) {
    max-height: clamp(10rem, 34vh, 24rem);
  }
</style>
