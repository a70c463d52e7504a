import seedrandom from 'seedrandom'

const LAYERS = 128
const TAIL_START = 3.442619855899
const LAYER_AREA = 9.91256303526217e-3

/** Right edges of the ziggurat's equal-area layers under exp(-x^2 / 2) (Marsaglia and Tsang 2000). */
const EDGES = new Float64Array(LAYERS + 1)
EDGES[0] = LAYER_AREA / Math.exp(-0.5 * TAIL_START ** 2)
EDGES[1] = TAIL_START
for (let i = 2; i < LAYERS; i++) {
  EDGES[i] = Math.sqrt(-2 * Math.log(LAYER_AREA / EDGES[i - 1] + Math.exp(-0.5 * EDGES[i - 1] ** 2)))
}

const HEIGHTS = EDGES.map((edge) => Math.exp(-0.5 * edge ** 2))

/**
 * One random stream. `seedrandom` turns the keys into a 128-bit state, and the small fast counter generator
 * (sfc32) runs from there, because a bootstrap needs hundreds of millions of words.
 */
export class Random {
  readonly #state = new Int32Array(4)

  constructor(...keys: (number | string)[]) {
    const seeder = seedrandom(`${keys.join('/')}.`)
    for (let i = 0; i < 4; i++) this.#state[i] = seeder.int32()
  }

  /** 32 random bits, signed. */
  word(): number {
    const state = this.#state
    const b = state[1]
    const c = state[2]
    const result = (state[0] + b + state[3]) | 0
    state[0] = b ^ (b >>> 9)
    state[1] = c + (c << 3)
    state[2] = ((c << 21) | (c >>> 11)) + result
    state[3]++
    return result
  }

  /** As that many calls of `word`, but with the state in registers. */
  fillWords(out: Int32Array, count: number): void {
    const state = this.#state
    let a = state[0]
    let b = state[1]
    let c = state[2]
    const first = state[3]
    state[3] += count
    for (let i = 0; i < count; i++) {
      const word = (a + b + first + i) | 0
      out[i] = word
      a = b ^ (b >>> 9)
      b = (c + (c << 3)) | 0
      c = (((c << 21) | (c >>> 11)) + word) | 0
    }
    state[0] = a
    state[1] = b
    state[2] = c
  }

  /** Strictly between 0 and 1. */
  uniform(): number {
    return (this.word() + 2147483648.5) / 4294967296
  }

  /** A whole number from 0 to limit - 1. */
  below(limit: number): number {
    return (this.uniform() * limit) | 0
  }

  /** The state is four words, so that a kernel can take over the stream and hand it back. */
  writeState(words: Int32Array, at: number): void {
    for (let i = 0; i < 4; i++) words[at + i] = this.#state[i]
  }

  readState(words: Int32Array, at: number): void {
    for (let i = 0; i < 4; i++) this.#state[i] = words[at + i]
  }

  normal(): number {
    const word = this.word()
    const layer = word & (LAYERS - 1)
    const x = (((word >> 7) + 0.5) / 16777216) * EDGES[layer]
    return Math.abs(x) < EDGES[layer + 1] ? x : this.#normalOffCore(x, layer)
  }

  #normalOffCore(x: number, layer: number): number {
    if (layer > 0) {
      const floor = HEIGHTS[layer]
      const ceiling = HEIGHTS[layer + 1]
      return floor + this.uniform() * (ceiling - floor) < Math.exp(-0.5 * x * x) ? x : this.normal()
    }
    for (;;) {
      const excess = -Math.log(this.uniform()) / TAIL_START
      if (-2 * Math.log(this.uniform()) > excess * excess) return Math.sign(x) * (TAIL_START + excess)
    }
  }

  /** The length of a standard normal vector with `dimensions` entries (Marsaglia and Tsang's gamma method). */
  chi(dimensions: number): number {
    if (dimensions < 2) return dimensions === 1 ? Math.abs(this.normal()) : 0
    const shape = dimensions / 2 - 1 / 3
    const spread = 1 / Math.sqrt(9 * shape)
    for (;;) {
      const x = this.normal()
      const root = 1 + spread * x
      if (root <= 0) continue
      const cube = root * root * root
      const u = this.uniform()
      if (u < 1 - 0.0331 * x * x * x * x || Math.log(u) < 0.5 * x * x + shape * (1 - cube + Math.log(cube))) {
        return Math.sqrt(2 * shape * cube)
      }
    }
  }

  /** Moves a random selection of `count` entries, in random order, to the front. */
  shuffle(items: Int32Array, count = items.length): Int32Array {
    for (let i = 0; i < count; i++) {
      const other = i + this.below(items.length - i)
      const held = items[i]
      items[i] = items[other]
      items[other] = held
    }
    return items
  }
}
