import { describe, expect, it } from 'vitest'
import { requireNumbers } from '../../../../src-core/data/column.ts'
import { withChoice } from '../../../../src-core/data/import/options.ts'
import { cellsOf, read, readCells, refusal } from '../helpers.ts'

async function whyNot(content: string, name = 'x') {
  const { table } = await read(content)
  return refusal(() => requireNumbers(table.column(name)))
}

/** Column x under each answer to the file's first question. */
async function answers(content: string | Uint8Array) {
  const { choices = [] } = (await read(content)).notes.find((note) => note.choices) ?? {}
  return Promise.all(choices.map(async ({ options }) => (await readCells(content, withChoice({}, options))).x))
}

describe('1,234', () => {
  it('is asked about when nothing settles it, without blocking the other columns', async () => {
    const content = 'x,n\n"1,234",1\n"2,500",2\n'
    expect(await whyNot(content)).toMatch(/"1,234" in row 1 could be 1234 or 1\.234.*--decimal/)
    expect((await readCells(content)).n).toEqual([1, 2])
    expect(await answers(content)).toEqual([
      [1234, 2500],
      [1.234, 2.5],
    ])
    expect(await whyNot('x;n\n1.234;1\n2.500;2\n')).toMatch(/could be 1\.234 or 1234/)
  })

  it('is settled by the delimiter, its own column or the others, which is noted', async () => {
    expect((await readCells('x,n\n1.234,1\n')).x).toEqual([1.234])
    expect((await readCells('x;n\n1,234;1\n0,500;2\n')).x).toEqual([1.234, 0.5])
    expect((await readCells('x;n\n1,234;2,5\n')).x).toEqual([1.234])
    expect((await read('x;n\n1.234;2,5\n')).messages).toMatch(/"1\.234" was read as 1234/)
  })

  it('is settled by a cell far down the file', async () => {
    const { x } = await readCells(`x;n\n${'1,234;1\n'.repeat(5000)}1,5;1\n`)
    expect([x[0], x[5000]]).toEqual([1.234, 1.5])
  })

  it('stays in doubt when the other columns disagree, or its own cells do', async () => {
    expect(await whyNot('x;a;b\n1,234;2,5;2.5\n')).toMatch(/ambiguous/)
    expect(await whyNot('x;n\n1,5;1\n2.5;2\n')).toMatch(/mixes decimal points and decimal commas/)
  })

  it('is not taken for thousands because of a list such as "1,2" among commas', async () => {
    expect(await whyNot('x,choices\n1.234,"1,2"\n2.500,"2,3"\n')).toMatch(/ambiguous/)
  })
})

describe('03/04/2020', () => {
  it('is asked about when nothing settles it', async () => {
    const content = 'x,n\n03/04/2020,1\n'
    expect(await whyNot(content)).toMatch(/2020-04-03 or 2020-03-04.*--date-order dmy/)
    expect(await answers(content)).toEqual([['date 2020-04-03'], ['date 2020-03-04']])
  })

  it('is settled by another column of dates, or by dots', async () => {
    expect((await readCells('x,end\n03/04/2020,12/31/2020\n')).x).toEqual(['date 2020-03-04'])
    expect((await readCells('x;n\n03.04.2020;1\n')).x).toEqual(['date 2020-04-03'])
  })

  it('leaves school years and section numbers as text', async () => {
    expect(await readCells('x,part,n\n2010-11,1.2.10,1\n2011-12,1.3.11,2\n')).toMatchObject({
      x: ['2010-11', '2011-12'],
      part: ['1.2.10', '1.3.11'],
    })
  })
})

describe('stray words', () => {
  it('are named with their rows, and become missing only on request', async () => {
    const content = 'x,n\n1.50,1\nrefused,2\n3,3\nInf,4\n5,5\n'
    expect(await whyNot(content)).toMatch(/except for 2 cells: "refused" in row 2, "Inf" in row 4/)
    expect(await answers(content)).toEqual([
      [1.5, null, 3, null, 5],
      ['1.50', 'refused', '3', 'Inf', '5'],
    ])
    expect((await readCells(content, { missing: ['refused', 'Inf', '3'] })).x).toEqual([1.5, null, null, null, 5])
  })

  it('are found in the first row and after a long run of numbers, whose spelling is kept', async () => {
    expect(await whyNot('g,x\na,refused\nb,2\nc,3\n')).toMatch(/"refused" in row 1/)
    const content = `x,n\n${'1.50,1\n'.repeat(5000)}oops,1\n`
    expect(await whyNot(content)).toMatch(/"oops" in row 5001/)
    expect((await readCells(content)).x[0]).toBe('1.50')
  })

  it('include mixed units', async () => {
    expect((await readCells('x,n\n12%,1\n0,2\n')).x).toEqual([0.12, 0])
    expect(await whyNot('x,n\n12%,1\n13,2\n')).toMatch(/mixes units/)
    expect((await readCells('x,n\n(5%),1\n7%,2\n')).x).toEqual([-0.05, 0.07])
    expect(await whyNot('x,n\n(5%),1\n7,2\n')).toMatch(/mixes units/)
    expect(await whyNot('x,n\n-$5,1\n-€5,2\n')).toMatch(/mixes units/)
    expect(await whyNot('x,n\n$12,1\n€13,2\n')).toMatch(/mixes units/)
  })
})

describe('identifiers', () => {
  it.each([
    ['7', '07', '007'],
    ['123456789012345678', '123456789012345679', '5'],
    ['-123456789012345678', '-123456789012345679', '5'],
    ['123456789012345678.0', '123456789012345679.0', '5.0'],
    ['123 456 789 012 345 678', '123 456 789 012 345 679', '5'],
  ])('keep %s and %s apart', async (...ids) => {
    expect((await readCells(`x,n\n${ids.map((id) => `${id},0.5\n`).join('')}`)).x).toEqual(ids)
  })

  it('are recognised by a cell far down the file', async () => {
    expect((await readCells(`x,n\n${'10,1\n'.repeat(5000)}010,1\n`)).x.slice(-2)).toEqual(['10', '010'])
  })

  it('become numbers on request, and plain numbers can stay text', async () => {
    const kinds = { x: 'number', n: 'text' } as const
    expect(await readCells('x,n\n01,1.10\n02,1.1\n', { kinds })).toEqual({ x: [1, 2], n: ['1.10', '1.1'] })
  })
})

it('takes a missing code as the number that it is in the file, and no other', async () => {
  const missing = ['1,000', '99999999']
  expect((await readCells('x,n\n1,1\n1000,2\n100000000,3\n', { missing })).x).toEqual([1, null, 100000000])
  expect((await readCells('x;n\n-9,90;1\n2;2\n', { missing: ['-9,9'] })).x).toEqual([null, 2])
})

it('asks whether NA among two-letter codes is Namibia', async () => {
  const content = 'x,n\nDE,1\nNA,2\n'
  expect((await readCells(content)).x).toEqual(['DE', 'NA'])
  expect(await answers(content)).toEqual([
    ['DE', null],
    ['DE', 'NA'],
  ])
  expect((await readCells('x,n\nDE,NA\nNA,2\n')).x).toEqual(['DE', null])
})

describe('code pages', () => {
  const file = (cell: number[], before = '') =>
    Buffer.concat([Buffer.from(`x,n\n${before}`), Buffer.from(cell), Buffer.from(',1\n')])

  it('are offered with a word as each would read it', async () => {
    const readings = (await answers(file([0x50, 0x6c, 0x7a, 0x65, 0xf2]))).flat()
    expect(readings.slice(0, 2)).toEqual(['Plzeò', 'Plzeň'])
  })

  it('are detected for other scripts', async () => {
    const cities = 'Москва и Новосибирск и Екатеринбург и Нижний Новгород'
    const bytes = [...cities].map((letter) => (letter === ' ' ? 0x20 : letter.charCodeAt(0) - 0x350))
    expect((await readCells(file(bytes))).x).toEqual([cities])
  })

  it('do not garble a cell of UTF-8 for one stray byte', async () => {
    const { x } = await readCells(file([0x5a, 0xfc, ...Buffer.from('rich-Île-Évry')], 'Zürich-Île-Évry,2\n'))
    expect(x).toEqual(['Zürich-Île-Évry', 'Zürich-Île-Évry'])
  })

  it('are noticed after a megabyte of plain text', async () => {
    const { table, messages } = await read(file([0x80, 0xfc], `${'a'.repeat(500)},1\n`.repeat(2200)))
    expect(cellsOf(table.column('x')).at(-1)).toBe('€ü')
    expect(messages).toMatch(/--encoding/)
  })
})
