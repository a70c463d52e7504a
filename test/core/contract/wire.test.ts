import { expect, it } from 'vitest'
import { decode, encode } from '../../../src-core/port/wire.ts'

it('carries what JSON would lose: infinities, NaN, absent arguments and bytes', () => {
  const message = {
    statistics: [Infinity, -Infinity, NaN, null, 0.1 + 0.2],
    args: [undefined, 'Größe\u0000'],
    files: [Uint8Array.of(1, 2, 3), new Uint8Array(), Uint8Array.of(255)],
  }
  expect(decode(encode(message))).toEqual(message)
})

it("reads a message that is a view into a larger buffer, and takes Node's Buffer as bytes", () => {
  const padded = Buffer.concat([Buffer.alloc(3), encode({ bytes: Buffer.from('ab') })])
  expect([...decode(padded.subarray(3)).bytes]).toEqual([97, 98])
})
