import { describe, expect, it } from 'vitest'
import { contentsOf, read, refusal } from '../helpers.ts'
import { writeSpss, type SpssColumn } from '../writers/spss.ts'

const essay = Array.from({ length: 140 }, (_, i) => `é${i % 10}`).join(' ')
const seconds = (Date.UTC(2020, 2, 4, 10, 30) - Date.UTC(1582, 9, 14)) / 1000
const COLUMNS: SpssColumn[] = [
  {
    name: 'Größe_in_cm',
    label: 'Körpergröße',
    values: [1, 170.5, null, -99],
    missing: [-99],
    valueLabels: { 1: 'klein', [-99]: 'refused' },
  },
  { name: 'essay', width: 600, values: [essay, '', 'short', 'short'] },
  { name: 'score', values: [96, 97, 99, 0], missing: [97, 99, 0], range: true },
  { name: 'answer', width: 3, values: ['yes', 'dk', '', 'no'], missing: ['dk'] },
  { name: 'when', formatType: 22, values: [seconds, null, null, null] },
]

describe.each([0, 1, 2] as const)('compression %i', (compression) => {
  it.each([{}, { littleEndian: false }, { statesRows: false }])(
    'gives values, labels and missing codes with %j',
    async (settings) => {
      const { table } = await read(writeSpss(COLUMNS, { compression, ...settings }))
      expect(contentsOf(table)).toEqual({
        Größe_in_cm: [1, 170.5, null, null],
        essay: [essay, null, 'short', 'short'],
        score: [96, null, null, null],
        answer: ['yes', null, null, 'no'],
        when: ['date 2020-03-04 10:30:00', null, null, null],
      })
      expect(table.column('Größe_in_cm')).toMatchObject({ label: 'Körpergröße', valueLabels: { 1: 'klein' } })
    },
  )

  it('is refused wherever it is cut', async () => {
    const whole = writeSpss(COLUMNS, { compression })
    for (let length = whole.length - 1; length > 4; length -= 41) {
      expect(await refusal(read(whole.subarray(0, length)))).toMatch(/SPSS file is truncated/)
    }
  })
})

it('notices a compressed block that fails its checksum', async () => {
  const file = writeSpss([{ name: 'x', values: [0.5] }], { compression: 2 })
  file[file.length - 49] ^= 1
  expect(await refusal(read(file))).toMatch(/damaged/)
})

it('points out a weight that SPSS would apply unasked', async () => {
  expect((await read(writeSpss(COLUMNS, { weightSlot: 1 }))).messages).toMatch(/weighted by "Größe_in_cm"/)
})
