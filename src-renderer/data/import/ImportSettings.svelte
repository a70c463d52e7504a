<script lang="ts">
  import { DELIMITERS, ENCODINGS, type ImportOptions } from '../../../src-core/data/import/options.ts'
  import type { FileFormat } from '../../../src-core/data/import/types.ts'
  import CheckField from '../../ui/CheckField.svelte'
  import NumberField from '../../ui/NumberField.svelte'
  import SelectField from '../../ui/SelectField.svelte'
  import TextField from '../../ui/TextField.svelte'
  import { DATE_ORDER_OPTIONS, DECIMAL_OPTIONS } from '../kinds.ts'
  import { delimiterName, encodingName } from './reading.ts'

  interface Props {
    format: FileFormat | undefined
    /** Only what the user chose. */
    options: ImportOptions
    detected?: ImportOptions
    sheets?: readonly string[]
    onchange(changes: ImportOptions): void
  }

  const { format, options, detected = {}, sheets, onchange }: Props = $props()

  const SEPARATORS = Object.keys(DELIMITERS).map((name) => [name, name[0].toUpperCase() + name.slice(1)] as const)
  /** For a change after which the columns may be others. */
  const NO_COLUMN_CHOICES = { kinds: undefined, mergeNames: undefined }

  const automatic = (setting: keyof ImportOptions, found?: string) =>
    [undefined, found && options[setting] === undefined ? `Detected: ${found}` : 'Detect'] as const
  const wordsOf = (text: string) => (text ? text.split(';').map((word) => word.trim()) : undefined)
  const linesOf = (text: string) => text.match(/\d+/g)?.map(Number)
  const checkLines = (text: string) =>
    /^(?:[1-9]\d{0,8}(?:[;, ]+|$))*$/.test(text) ? undefined : 'Give row numbers, such as 2; 50'
</script>

<div class="settings">
  {#if sheets}
    <SelectField
      label={format === 'excel' ? 'Sheet' : 'Sheet or file'}
      value={options.sheet ?? detected.sheet}
      options={sheets.map((name) => [name, name])}
      onchange={(sheet) => onchange({ sheet, ...NO_COLUMN_CHOICES, keepRows: undefined, dropRows: undefined })}
    />
  {:else if format === 'excel'}
    <TextField
      label="Sheet"
      value={options.sheet ?? ''}
      hint="Its name."
      onchange={(name) => onchange({ sheet: name || undefined })}
    />
  {/if}
  {#if format === 'delimited'}
    <SelectField
      label="Separator"
      value={delimiterName(options.delimiter)}
      options={[automatic('delimiter', delimiterName(detected.delimiter)), ...SEPARATORS]}
      onchange={(delimiter) => onchange({ delimiter, ...NO_COLUMN_CHOICES })}
    />
  {/if}
  {#if format !== 'excel' && format !== 'parquet'}
    <SelectField
      label="Characters"
      value={options.encoding}
      options={[automatic('encoding', encodingName(detected.encoding)), ...Object.entries(ENCODINGS)]}
      onchange={(encoding) => onchange({ encoding })}
    />
  {/if}
  {#if format === 'delimited' || format === 'excel'}
    <SelectField
      label="Decimal mark"
      value={options.decimal}
      options={[automatic('decimal', detected.decimal), ...DECIMAL_OPTIONS]}
      onchange={(decimal) => onchange({ decimal })}
    />
    <SelectField
      label="Dates"
      value={options.dateOrder}
      options={[automatic('dateOrder', detected.dateOrder), ...DATE_ORDER_OPTIONS]}
      onchange={(dateOrder) => onchange({ dateOrder })}
    />
    <NumberField
      label="Row of the column names"
      value={options.headerRow}
      placeholder={detected.headerRow?.toString()}
      whole
      min={0}
      hint="0 if there are none."
      onchange={(headerRow) => onchange({ headerRow, ...NO_COLUMN_CHOICES })}
    />
    <NumberField
      label="Rows to skip at the end"
      value={options.skipEnd}
      placeholder={String(detected.skipEnd ?? 0)}
      whole
      min={0}
      hint="Totals or footnotes."
      onchange={(skipEnd) => onchange({ skipEnd })}
    />
    <SelectField
      label="Rows of totals"
      value={options.totals}
      options={[
        [undefined, 'Leave out sure ones'],
        ['drop', 'Leave out doubtful ones too'],
        ['keep', 'Keep all'],
      ] as const}
      onchange={(totals) => onchange({ totals })}
    />
    <TextField
      label="Rows to keep"
      value={options.keepRows?.join('; ') ?? ''}
      hint="By their place in the file."
      check={checkLines}
      onchange={(text) => onchange({ keepRows: linesOf(text) })}
    />
    <TextField
      label="Rows to leave out"
      value={options.dropRows?.join('; ') ?? ''}
      hint="Such as 2; 50"
      check={checkLines}
      onchange={(text) => onchange({ dropRows: linesOf(text) })}
    />
    <TextField
      label="Never missing"
      value={options.notMissing?.join('; ') ?? ''}
      hint="Such as NA for Namibia."
      onchange={(text) => onchange({ notMissing: wordsOf(text) })}
    />
  {/if}
  <TextField
    label="Also means missing"
    value={options.missing?.join('; ') ?? ''}
    hint="Such as -99; refused"
    onchange={(text) => onchange({ missing: wordsOf(text) })}
  />
</div>
{#each options.mergeNames ?? [] as name (name)}
  <CheckField
    label="Merge the names that look alike in “{name}”"
    checked
    onchange={() => onchange({ mergeNames: options.mergeNames?.filter((other) => other !== name) })}
  />
{/each}
{#if format === 'delimited'}
  <CheckField
    label="Fill short rows with missing values"
    checked={options.padRows ?? false}
    onchange={(on) => onchange({ padRows: on || undefined })}
  />
{/if}

<style>
  .settings {
    display: grid;
    grid-template-columns: repeat(4, minmax(0, 1fr));
    align-items: start;
    gap: 0.75rem;
  }
</style>
