<!-- @component Edits the spec's `sizes` text, such as `gamma=2`, by pointing. -->
<script lang="ts">
  import NumberField from '../ui/NumberField.svelte'
  import NumberListField from '../ui/NumberListField.svelte'
  import SelectField from '../ui/SelectField.svelte'

  const { sizes, onchange }: { sizes: string; onchange(sizes: string): void } = $props()

  const KINDS = [
    ['equal', 'Equal'],
    ['states', 'Like the US states'],
    ['gamma=2', 'Unequal, by a parameter'],
    ['uniform=50:200', 'Drawn from a range'],
    ['list=10,20,30,40,50,60,70,80,90,100', 'My own list'],
  ] as const

  const [kind, values = ''] = $derived(sizes.split('='))
  const numbers = $derived(values.split(/[:,]/).map(Number))
  const example = $derived(KINDS.find(([text]) => text.startsWith(kind))?.[0] ?? 'equal')
</script>

<SelectField label="Cluster sizes" value={example} options={KINDS} {onchange} />
{#if kind === 'gamma'}
  <NumberField
    label="Inequality (gamma)"
    value={numbers[0]}
    min={0}
    hint="0 is equal. At 4 the largest has about 50 times the rows of the smallest."
    onchange={(gamma = 2) => onchange(`gamma=${gamma}`)}
  />
{:else if kind === 'uniform'}
  <div class="pair">
    <NumberField
      label="Fewest rows"
      value={numbers[0]}
      whole
      min={1}
      onchange={(low = 50) => onchange(`uniform=${low}:${numbers[1]}`)}
    />
    <NumberField
      label="Most rows"
      value={numbers[1]}
      whole
      min={1}
      onchange={(high = 200) => onchange(`uniform=${numbers[0]}:${high}`)}
    />
  </div>
{:else if kind === 'list'}
  <NumberListField
    label="Rows in each cluster"
    values={numbers}
    whole
    min={1}
    onchange={(list) => onchange(list ? `list=${list.join(',')}` : 'equal')}
  />
{/if}
