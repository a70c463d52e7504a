<!-- @component The variables to reshape, found from the names of the columns. -->
<script lang="ts">
  import type { Reshape } from '../../../src-core/data/combine/reshape.ts'
  import { columnsOfStub, spanOf, wideSets } from '../../../src-core/data/combine/wide.ts'
  import { countOf } from '../../../src-core/report/format.ts'
  import CheckField from '../../ui/CheckField.svelte'
  import Disclosure from '../../ui/Disclosure.svelte'
  import TextField from '../../ui/TextField.svelte'
  import { BARE_NAME } from './reshaping.ts'

  const { names, value, onchange }: { names: readonly string[]; value: Reshape; onchange(value: Reshape): void } =
    $props()

  const found = $derived(wideSets(names))
  const typed = $derived(value.stubs.filter((stub) => !found.some((set) => set.stub === stub)))
  const sets = $derived([...found, ...typed.map((stub) => ({ stub, columns: columnsOfStub(names, stub) }))])
  const required = (text: string) => (text ? undefined : 'Type a name.')

  function tick(stub: string, on: boolean) {
    const others = value.stubs.filter((other) => other !== stub)
    if (stub === '') onchange({ ...value, bare: on ? BARE_NAME : undefined })
    else onchange({ ...value, stubs: on ? [...others, stub] : others })
  }
</script>

<fieldset>
  <legend class="label">Variables with a column for each period</legend>
  <div class="sets">
    {#each sets as { stub, columns } (stub)}
      <div class="row">
        <div class="grow">
          <CheckField
            label={stub || 'Columns named by their period'}
            checked={stub ? value.stubs.includes(stub) : value.bare !== undefined}
            onchange={(on) => tick(stub, on)}
          />
        </div>
        <span class="hint truncate">{countOf(columns.length, 'column')}: {spanOf(columns)}</span>
      </div>
    {:else}
      <p class="hint">No columns are named like wage2001 and wage2002, or 2001 and 2002.</p>
    {/each}
  </div>
</fieldset>
<div class="pair">
  <TextField
    label="Name for the periods"
    value={value.name}
    check={required}
    onchange={(name) => onchange({ ...value, name })}
  />
  {#if value.bare !== undefined}
    <TextField
      label="Name for the values"
      hint="What those columns measure, such as income."
      value={value.bare}
      check={required}
      onchange={(bare) => onchange({ ...value, bare })}
    />
  {/if}
</div>
<Disclosure title="A variable that is not listed">
  {#key value.stubs.length}
    <TextField
      label="Its columns' names start with"
      hint="Type score for score_spring and score_autumn."
      value=""
      onchange={(stub) => stub && tick(stub, true)}
    />
  {/key}
</Disclosure>

<style>
  .row {
    align-items: baseline;
  }

  .sets {
    padding-top: 0.25rem;
    max-height: 10rem;
    overflow-y: auto;
  }
</style>
