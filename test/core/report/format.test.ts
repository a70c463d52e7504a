import * as fc from 'fast-check'
import { describe, expect, it } from 'vitest'
import { REFERENCES } from '../../../src-core/contract/references.ts'
import {
  decimalsFor,
  describeP,
  formatCount,
  formatDf,
  formatFixed,
  formatNumber,
  formatP,
  formatPPrecision,
  formatSet,
  starsFor,
} from '../../../src-core/report/format.ts'
import { GLOSSARY } from '../../../src-core/report/glossary.ts'

describe('numbers', () => {
  it('gives a standard error two significant digits, and large ones fewer decimals', () => {
    expect([0.5, 0.013, 0.0014, 0.000021, 12.3, 4567].map((se) => decimalsFor(se))).toEqual([3, 3, 4, 6, 2, 0])
  })

  it('obeys chosen digits unless they would print the standard error as zero', () => {
    expect([decimalsFor(0.013, 2), decimalsFor(4567, 4), decimalsFor(0.0014, 2)]).toEqual([2, 4, 4])
  })

  it('never prints a number that is not zero as zero', async () => {
    const nonZero = fc.double({ min: 1e-300, max: 1e300, noNaN: true })
    const digits = fc.option(fc.integer({ min: 0, max: 10 }), { nil: undefined })
    await fc.assert(
      fc.property(nonZero, digits, (value, chosen) => Number(formatNumber(value, chosen)) > 0),
      { seed: 1, numRuns: 2000 },
    )
  })

  it('has no negative zero, and uses powers of ten at the extremes', () => {
    expect([formatFixed(-0.0001, 3), formatNumber(1.234e-14), formatNumber(-5e15)]).toEqual([
      '0.000',
      '1.23e-14',
      '-5.00e+15',
    ])
  })

  it('writes counts and degrees of freedom', () => {
    expect([formatCount(999), formatCount(1234567)]).toEqual(['999', '1,234,567'])
    expect([formatDf({ df: 50 }), formatDf({ df: 7.26 }), formatDf({ df: 11, restrictions: 2 })]).toEqual([
      '50',
      '7.3',
      '2, 11',
    ])
  })

  it('writes sets that are unbounded, in pieces or empty', () => {
    expect(
      formatSet(
        [
          [null, -2],
          [0.1, 0.5],
          [3, null],
        ],
        1,
      ),
    ).toBe('(-∞, -2.0] ∪ [0.1, 0.5] ∪ [3.0, ∞)')
    expect(formatSet([], 1)).toBe('empty')
  })
})

describe('p-values', () => {
  it('are never shown as zero', () => {
    expect(formatP({ p: 0, draws: 9999 })).toBe('< 1/9999')
    expect(formatP({ p: 4e-8 })).toBe('< 0.001')
    expect(formatP({ p: 0 })).toBe('< 0.001')
    expect(formatP({ p: 0.0004 }, 5)).toBe('0.00040')
    expect(formatP({ p: 0.004 }, 0)).toBe('0.004')
  })

  it('show fractions under enumeration, and the simulation error otherwise', () => {
    expect(describeP({ p: 6 / 256, pLower: 4 / 256, draws: 256, enumerated: true })).toBe('p = 0.023 (4/256 to 6/256)')
    expect(formatPPrecision({ p: 6 / 256, pLower: 6 / 256, draws: 256, enumerated: true })).toBe('6/256')
    expect(describeP({ p: 0.041, pSe: 0.00198, draws: 9999 })).toBe('p = 0.041 (simulation error 0.0020)')
    expect(formatPPrecision({ p: 0.00002, pSe: 0.000014, draws: 99_999 })).toBe('± 0.00001')
    expect(describeP({ p: 0, pSe: 0, draws: 999 })).toBe('p < 1/999')
  })

  it('earn stars at the level itself, and no more than the draws can show', () => {
    expect([0.2, 0.1, 0.05, 0.01].map((p) => starsFor({ p }))).toEqual(['', '*', '**', '***'])
    expect(starsFor({ p: 0, draws: 32 })).toBe('**')
  })
})

it('the glossary cites only listed works', () => {
  const cited = Object.values(GLOSSARY).flatMap(({ source }) => source?.reference ?? [])
  expect(cited.length).toBeGreaterThan(10)
  expect(cited.filter((key) => !(key in REFERENCES))).toEqual([])
})
