import * as fc from 'fast-check'
import { expect, it } from 'vitest'
import { UserError } from '../../../../src-core/contract/errors.ts'
import { evaluateExpression } from '../../../../src-core/data/expression.ts'
import { cellsOf, makeTable, read } from '../helpers.ts'
import { writeSpss, type SpssColumn } from '../writers/spss.ts'
import { writeStata, type StataColumn } from '../writers/stata.ts'
import { writeWorkbook } from '../writers/workbook.ts'

/** For a longer search: FUZZ_RUNS=20000 FUZZ_SEED=7 npx vitest run fuzz */
const SETTINGS = {
  numRuns: Number(process.env.FUZZ_RUNS ?? 200),
  seed: Number(process.env.FUZZ_SEED ?? 1),
  endOnFailure: true,
}

async function endsCleanly(attempt: () => unknown) {
  try {
    await attempt()
  } catch (error) {
    if (!(error instanceof UserError)) throw error
    expect(error.remedy).not.toBe('')
  }
}

const readsCleanly = (content: string | Uint8Array) =>
  endsCleanly(async () => {
    const { table } = await read(content)
    for (const name of table.names) {
      const cells = cellsOf(table.column(name))
      expect(cells).toHaveLength(table.rows)
      expect(cells.filter((cell) => cell === '' || cell === Infinity || cell === -Infinity)).toEqual([])
    }
  })

const stata: StataColumn[] = [
  { name: 'x', type: 'int', values: [1, 2], valueLabels: { 1: 'one' } },
  { name: 'day', type: 'double', format: '%tC', values: [1e12, 0] },
  { name: 'month', type: 'float', format: '%tm', values: [500, 501] },
  { name: 's', type: 4, values: ['a', 'é'] },
]
const spss: SpssColumn[] = [
  { name: 'x', label: 'An x', values: [1, 2.5], missing: [7, 9], range: true, valueLabels: { 1: 'one' } },
  { name: 'day', formatType: 20, values: [1e10, null] },
  { name: 's', width: 260, values: ['a', 'é'] },
]
const csv = 'Title\n\nname;x;day\n"a;""b""";1,5;03.04.2020\né;NA;13.04.2020\n'
const FILES: Record<string, Buffer> = {
  CSV: Buffer.from(csv),
  'UTF-16 text': Buffer.from(`\ufeff${csv}`, 'utf16le'),
  'Stata 114': writeStata(stata, 114),
  'Stata 117': writeStata([...stata, { name: 'long', type: 'strL', values: ['text', ''] }], 117, false),
  'plain SPSS': writeSpss(spss, { compression: 0 }),
  'compressed SPSS': writeSpss(spss, { statesRows: false }),
  'zlib SPSS': writeSpss(spss, { compression: 2 }),
  xlsx: writeWorkbook({
    Data: [
      ['x', 's'],
      [1, 'a'],
    ],
  }),
}

it.each(Object.keys(FILES))('ends in a table or a clear error for damaged %s', async (format) => {
  const whole = FILES[format]
  const position = fc.noBias(fc.nat(whole.length - 1))
  const byte = fc.oneof(fc.constantFrom(0, 1, 0x7f, 0x80, 0xff), fc.nat(255))
  const edits = fc.array(fc.tuple(position, byte), { minLength: 1, maxLength: 4 })
  const damaged = fc
    .tuple(edits, fc.oneof({ arbitrary: fc.constant(whole.length), weight: 9 }, position))
    .map(([changes, length]) => {
      const bytes = Uint8Array.from(whole)
      for (const [at, value] of changes) bytes[at] = value
      return bytes.subarray(0, length)
    })
  await fc.assert(fc.asyncProperty(damaged, readsCleanly), SETTINGS)
})

const wordsOf = (words: string[]) => fc.string({ unit: fc.constantFrom(...words), maxLength: 25, size: 'max' })

it('ends in a table or a clear error for any jumble of cells', async () => {
  const words = [
    '\n',
    '\r',
    ' ',
    '\t',
    '\u00a0',
    ...', , ; " "" 1 0 . - % 234 e9 a NA # Total TRUE 1/2/2020 sep=;'.split(' '),
  ]
  await fc.assert(fc.asyncProperty(wordsOf(words), readsCleanly), { ...SETTINGS, numRuns: 2 * SETTINGS.numRuns })
})

it('ends in a column or a clear error for any expression', async () => {
  const table = makeTable({ x: [1, null], s: ['a', null], d: ['date 2020-01-01', null] })
  const atom = fc.constantFrom('x', 's', 'd', '0', '1e400', '"a"', '""', '"2020-01-01"', 'NA')
  const operator = fc.constantFrom(...'+ - * / ^ == < & | %in%'.split(' '))
  const name = fc.constantFrom(...'! - log year missing ifelse inlist inrange max mod c'.split(' '))
  const { tree } = fc.letrec<{ tree: string }>((tie) => ({
    tree: fc.oneof(
      { maxDepth: 3 },
      atom,
      fc.tuple(tie('tree'), operator, tie('tree')).map((parts) => parts.join(' ')),
      fc.tuple(name, fc.array(tie('tree'), { maxLength: 3 })).map(([called, args]) => `${called}(${args.join(', ')})`),
    ),
  }))
  const jumble = wordsOf([' ', ...'x s 1 . ( ) , ` " ! - ^ = & [ ? : ; log( \\'.split(' ')])
  const evaluates = (text: string) =>
    endsCleanly(() => expect(cellsOf(evaluateExpression(text, table))).toHaveLength(2))
  await fc.assert(fc.asyncProperty(fc.oneof(tree, jumble), evaluates), { ...SETTINGS, numRuns: 10 * SETTINGS.numRuns })
})
