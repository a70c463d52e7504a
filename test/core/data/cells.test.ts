import * as fc from 'fast-check'
import { describe, expect, it } from 'vitest'
import { parseDate } from '../../../src-core/data/cells/date-text.ts'
import { parseNumber } from '../../../src-core/data/cells/number-text.ts'
import { parsePlainNumber } from '../../../src-core/data/cells/plain-number.ts'
import { formatDate } from '../../../src-core/data/table.ts'

describe('numbers straight from bytes', () => {
  const parse = (text: string) => parsePlainNumber(Buffer.from(`9${text}9`), 1, text.length + 1, '.'.charCodeAt(0))

  it('round as the language does, for any digits and exponent', async () => {
    const digits = fc.stringMatching(/^-?(0|[1-9]\d{0,14})\.\d{0,22}([eE][-+]?\d{1,2})?$/)
    const printed = fc.double({ min: -1e15, max: 1e15, noNaN: true }).map(String)
    const longUniform = fc
      .noBias(fc.bigInt(10n ** 15n, 10n ** 19n))
      .map((value) => String(value).replace(/^\d\d/, '$&.'))
    const agrees = (text: string) => Object.is(parse(text), Number(text) + 0)
    await fc.assert(fc.property(fc.oneof(digits, printed, longUniform), agrees), { seed: 1, numRuns: 20_000 })
  })

  it('round exact ties and their neighbours correctly', () => {
    const ties = ['9007199254740993e0', '9007199254740995e0', '4503599627370496.5e0', '4503599627370497.501e0']
    for (const text of [...ties, '562949953421312.0625', '2.2250738585072011e-308', '5e-324'])
      expect(parse(text)).toBe(Number(text))
  })

  it.each([
    '',
    '-',
    '.',
    '1e',
    'e5',
    '1.2.3',
    '1 2',
    '0x10',
    '007',
    '1e999',
    '9007199254740993',
    '123456789012345678.0',
  ])('leave "%s" to the careful reader', (text) => expect(parse(text)).toBeNaN())
})

it.each([
  ['1,234,567.5', 'point', 1234567.5],
  ['12,34,567', 'point', 1234567],
  ["1'234.5", 'point', 1234.5],
  ['1.234,5', 'comma', 1234.5],
  ['1\u00a0234,5', 'comma', 1234.5],
  ['−3', 'point', -3],
  ['3.5-', 'point', -3.5],
  ['(1,200)', 'point', -1200],
  ['-$5', 'point', -5],
  ['5,5 €', 'comma', 5.5],
  ['7.1%', 'point', 0.071],
  ['+1,5E3', 'comma', 1500],
  ['３．５', 'point', 3.5],
  ['1,23', 'point', NaN],
  ['0,123', 'point', NaN],
  ['1,234 567', 'point', NaN],
  ['1-2', 'point', NaN],
  ['Infinity', 'point', NaN],
] as const)('reads %s with a decimal %s as %d', (text, mark, value) => expect(parseNumber(text, mark)).toBe(value))

it.each([
  ['2020-03-04', '2020-03-04'],
  ['2020/3/4', '2020-03-04'],
  ['04mar2020', '2020-03-04'],
  ['4-Mar-20', '2020-03-04'],
  ['4-Mar-85', '1985-03-04'],
  ['Wednesday, March 4th, 2020', '2020-03-04'],
  ['Sept 2020', '2020-09-01'],
  ['2020-03-04 12:05 AM', '2020-03-04 00:05:00'],
  ['2020-03-04T01:30:15.250+02:00', '2020-03-03 23:30:15.250'],
  ['2021-02-29', 'NaN'],
  ['2020-03-04 25:00', 'NaN'],
  ['03/04/2020', 'NaN'],
  ['4 Mars 2020', 'NaN'],
])('reads the date %s as %s', (text, written) => expect(formatDate(parseDate(text))).toBe(written))
