import * as fc from 'fast-check'
import { expect, test } from 'vitest'
import { plainWorkspace, simdWorkspace } from '../../../src-core/numerics/kernels.ts'
import { Random } from '../../../src-core/numerics/random.ts'
import { expectClose } from '../support/checks.ts'
import { inner } from '../support/literal.ts'
import { upTo } from '../support/samples.ts'

const [INPUT, FACTORS, OUT, SCRATCH] = [1000, 4000, 10_000, 12_000]
const size = (most) => fc.integer({ min: 1, max: most })

/** Runs the same call on both twins, from the same memory, and returns what each wrote. */
function onBoth(seed, call, codes = 256) {
  return [plainWorkspace, simdWorkspace].map((make) => {
    const [space, random] = [make(2 ** 17), new Random(seed)]
    for (let i = 0; i < 8 * INPUT; i++) space.bytes[i] = random.below(codes)
    for (let i = INPUT; i < OUT; i++) space.heap[i] = random.normal()
    call(space.kernels, space.words)
    return Buffer.from(space.heap.slice(OUT, SCRATCH).buffer)
  })
}

async function expectTwins(shapes, call) {
  const property = fc.property(fc.nat(), fc.tuple(...shapes), (seed, values) => {
    const [plain, simd] = call(seed, ...values)
    expect([plain.equals(simd), plain.some(Boolean)]).toEqual([true, true])
  })
  await fc.assert(property, { seed: 1, numRuns: 40 })
}

test('multiply gives the same bits in both twins', async () => {
  await expectTwins([size(40), size(12), size(30)], (seed, groups, pairs, draws) =>
    onBoth(seed, (kernels) => kernels.multiply(INPUT, 41, groups, FACTORS, 2 * pairs, OUT, 26, draws)),
  )
})

const CHUNKINGS = fc.constantFrom([2, 4, 4], [2, 6, 6], [2, 8, 8], [4, 3, 6], [6, 3, 8])

function sumFromTables(kernels, groups, width, draws, [base, digits, bits]) {
  kernels.buildTables(INPUT, base, digits, groups, FACTORS, 31, width, SCRATCH)
  kernels.sumTables(1, 24, 0, bits, Math.ceil(groups / digits), SCRATCH, base ** digits, width, OUT, 30, draws)
}

test('tables give the same bits in both twins', async () => {
  await expectTwins([size(40), size(15), size(30), CHUNKINGS], (seed, groups, pairs, draws, chunking) =>
    onBoth(seed, (kernels) => sumFromTables(kernels, groups, 2 * pairs, draws, chunking), 216),
  )
})

test('sumDonors gives the same bits and stream in both twins', async () => {
  await expectTwins([size(40), size(30)], (seed, groups, draws) =>
    onBoth(seed, (kernels, words) => {
      for (let g = 0; g < groups; g++)
        words.set([FACTORS + 7 * g, 1 + ((seed + g * g) % 5000)], 2 * (INPUT + 2 * g + 1))
      new Random(seed).writeState(words, 2 * OUT)
      kernels.sumDonors(2 * OUT, INPUT, groups, OUT + 2, draws)
    }),
  )
})

test('the kernels over rows give the same bits in both twins', async () => {
  await expectTwins([size(100), size(9)], (seed, pairs, run) =>
    onBoth(seed, (kernels, words) => {
      words.set(upTo(2 * pairs).map((row) => Math.floor(row / run) % 7))
      kernels.addGroupDots(0, INPUT, FACTORS, OUT, 2 * pairs)
      kernels.subtractByGroup(OUT + 10, 0, INPUT, OUT, 2 * pairs)
      new Float64Array(words.buffer)[OUT + 9] = kernels.sumSquaredScores(OUT + 10, FACTORS, 0.3, 2 * pairs)
    }),
  )
})

test('deviate gives the same bits in both twins', async () => {
  await expectTwins([size(60), size(9)], (seed, rows, columns) =>
    onBoth(seed, (kernels, words) => {
      const heap = new Float64Array(words.buffer)
      words.set(upTo(rows).map((row) => (row * row) % 5))
      heap.set(heap.subarray(FACTORS, FACTORS + 64 * columns), OUT + 100)
      for (let row = 0; row < rows; row++) heap[INPUT + row] **= 2
      kernels.deviate(OUT + 100, 64, rows, columns, 0, INPUT, OUT)
    }),
  )
})

test('addProducts gives the same bits in both twins', async () => {
  await expectTwins([size(15), size(30)], (seed, length, draws) =>
    onBoth(seed, (kernels) => kernels.addProducts(INPUT, 17, FACTORS, 19, length, -1.3, OUT, 5, draws)),
  )
})

test('sortDraws gives the same counts and order in both twins', async () => {
  await expectTwins([size(9), size(2), size(2), size(2)], (seed, tenth, side, oneSided, indefinite) =>
    onBoth(seed, (kernels, words) => {
      words.set(upTo(500), 2 * OUT + 4)
      kernels.sortDraws(
        INPUT,
        2 * OUT + 4,
        0,
        500,
        tenth / 10,
        (tenth + 1) / 10,
        2 * side - 3,
        0.99,
        oneSided - 1,
        indefinite - 1,
        2 * OUT,
      )
    }),
  )
})

test('frontFarDraws gives the same order and count in both twins', async () => {
  await expectTwins([size(9)], (seed, reach) =>
    onBoth(seed, (kernels, words) => {
      words[2 * OUT] = kernels.frontFarDraws(INPUT, 2 * OUT + 1, 500, reach)
    }),
  )
})

test('reflect gives the same bits in both twins', async () => {
  await expectTwins([size(16), size(9)], (seed, quads, columns) =>
    onBoth(seed, (kernels) => kernels.reflect(OUT, INPUT, 64, 4 * quads, columns)),
  )
})

test('recur gives the same bits in both twins', async () => {
  await expectTwins([size(30), size(6), fc.constantFrom(2, 8)], (seed, rows, entries, lanes) =>
    onBoth(seed, (kernels, words) => {
      const random = new Random(seed, 'slots')
      const written = (OUT - FACTORS) / lanes
      // Some sources are given, and some are what other rows write.
      const anySlot = () => written - rows + random.below(2 * rows)
      words.set(upTo(rows + 1).map((row) => row * entries))
      words.set(
        upTo(rows).map((row) => written + row),
        100,
      )
      words.set(
        upTo(rows * entries).map((entry) => (entry === 0 ? 0 : anySlot())),
        200,
      )
      kernels.recur(0, 100, 200, INPUT, rows, FACTORS, lanes)
    }),
  )
})

test('dotLanes and addLanes give the same bits in both twins', async () => {
  await expectTwins([size(50), fc.constantFrom(2, 8)], (seed, length, lanes) =>
    onBoth(seed, (kernels) => {
      kernels.dotLanes(INPUT, FACTORS, length, lanes, OUT)
      kernels.addLanes(OUT + 8, INPUT, OUT, FACTORS, length, lanes)
    }),
  )
})

test('reflect keeps all cross products', () => {
  const [{ heap, kernels }, random] = [plainWorkspace(200), new Random(1)]
  const columns = upTo(3).map(() => upTo(16).map(() => random.normal()))
  for (const from of [0, 8]) {
    columns.forEach((column, j) => heap.set(column.slice(from, from + 8), 8 * j))
    kernels.reflect(100, 0, 8, 8, 3)
  }
  const triangle = upTo(3).map((j) => upTo(3).map((i) => heap[100 + 3 * i + j]))
  const products = (vectors) => vectors.map((a) => vectors.map((b) => inner(a, b)))
  expectClose(products(triangle), products(columns), 1e-12)
})
