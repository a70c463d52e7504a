// AssemblyScript, compiled to WebAssembly SIMD by scripts/build-kernels.ts.
// ../kernels-plain.ts is the twin: it documents each function and adds in the same order.

const TILE: usize = 8
const TABLES: usize = 8
const TABLE_BYTES: usize = 256 * TILE * 8

export function multiply(
  weights: usize,
  weightStride: usize,
  groups: usize,
  factors: usize,
  width: usize,
  out: usize,
  outStride: usize,
  draws: usize,
): void {
  for (let draw: usize = 0; draw < draws; draw++) {
    const row = (weights + draw * weightStride) << 3
    let column: usize = 0
    for (; column + 6 <= width; column += 6) {
      const target = (out + draw * outStride + column) << 3
      let a = v128.load(target)
      let b = v128.load(target, 16)
      let c = v128.load(target, 32)
      let source = (factors + column) << 3
      for (let group: usize = 0; group < groups; group++, source += width << 3) {
        const weight = v128.load64_splat(row + (group << 3))
        a = f64x2.add(a, f64x2.mul(weight, v128.load(source)))
        b = f64x2.add(b, f64x2.mul(weight, v128.load(source, 16)))
        c = f64x2.add(c, f64x2.mul(weight, v128.load(source, 32)))
      }
      v128.store(target, a)
      v128.store(target, b, 16)
      v128.store(target, c, 32)
    }
    for (; column < width; column += 2) {
      const target = (out + draw * outStride + column) << 3
      let a = v128.load(target)
      let source = (factors + column) << 3
      for (let group: usize = 0; group < groups; group++, source += width << 3) {
        a = f64x2.add(a, f64x2.mul(v128.load64_splat(row + (group << 3)), v128.load(source)))
      }
      v128.store(target, a)
    }
  }
}

function buildTable(
  table: usize,
  support: usize,
  base: usize,
  digits: usize,
  factors: usize,
  width: usize,
  tile: usize,
): void {
  for (let at: usize = 0; at < TILE << 3; at += 16) v128.store(table + at, f64x2.splat(0))
  let filled: usize = 1
  for (let digit: usize = 0; digit < digits; digit++, filled *= base) {
    for (let left = base; left > 0; left--) {
      const point = left - 1
      const weight = v128.load64_splat((support + point) << 3)
      const row = (factors + digit * width) << 3
      const shift = (point * filled * TILE) << 3
      const end = table + ((filled * TILE) << 3)
      const a = f64x2.mul(weight, v128.load(row))
      if (tile < TILE) {
        for (let entry = table; entry < end; entry += TILE << 3)
          v128.store(entry + shift, f64x2.add(v128.load(entry), a))
        continue
      }
      const b = f64x2.mul(weight, v128.load(row, 16))
      const c = f64x2.mul(weight, v128.load(row, 32))
      const d = f64x2.mul(weight, v128.load(row, 48))
      for (let entry = table; entry < end; entry += TILE << 3) {
        v128.store(entry + shift, f64x2.add(v128.load(entry), a))
        v128.store(entry + shift, f64x2.add(v128.load(entry, 16), b), 16)
        v128.store(entry + shift, f64x2.add(v128.load(entry, 32), c), 32)
        v128.store(entry + shift, f64x2.add(v128.load(entry, 48), d), 48)
      }
    }
  }
}

function addWide(
  codes: usize,
  stride: usize,
  count: usize,
  tables: usize,
  out: usize,
  step: usize,
  draws: usize,
): void {
  for (let draw: usize = 0; draw < draws; draw++, codes += stride, out += step) {
    let a = v128.load(out)
    let b = v128.load(out, 16)
    let c = v128.load(out, 32)
    let d = v128.load(out, 48)
    for (let chunk: usize = 0; chunk < count; chunk++) {
      const entry = tables + chunk * TABLE_BYTES + ((<usize>load<u8>(codes + chunk) * TILE) << 3)
      a = f64x2.add(a, v128.load(entry))
      b = f64x2.add(b, v128.load(entry, 16))
      c = f64x2.add(c, v128.load(entry, 32))
      d = f64x2.add(d, v128.load(entry, 48))
    }
    v128.store(out, a)
    v128.store(out, b, 16)
    v128.store(out, c, 32)
    v128.store(out, d, 48)
  }
}

function addPair(
  codes: usize,
  stride: usize,
  count: usize,
  tables: usize,
  out: usize,
  step: usize,
  draws: usize,
): void {
  for (let draw: usize = 0; draw < draws; draw++, codes += stride, out += step) {
    let a = v128.load(out)
    for (let chunk: usize = 0; chunk < count; chunk++) {
      a = f64x2.add(a, v128.load(tables + chunk * TABLE_BYTES + ((<usize>load<u8>(codes + chunk) * TILE) << 3)))
    }
    v128.store(out, a)
  }
}

export function lookUp(
  codes: usize,
  codeStride: usize,
  chunks: usize,
  support: usize,
  base: usize,
  digits: usize,
  factors: usize,
  width: usize,
  scratch: usize,
  out: usize,
  outStride: usize,
  draws: usize,
): void {
  const tables = scratch << 3
  for (let first: usize = 0; first < chunks; first += TABLES) {
    const count = min(TABLES, chunks - first)
    for (let column: usize = 0; column < width;) {
      const tile: usize = column + TILE <= width ? TILE : 2
      for (let chunk: usize = 0; chunk < count; chunk++) {
        const source = factors + (first + chunk) * digits * width + column
        buildTable(tables + chunk * TABLE_BYTES, support, base, digits, source, width, tile)
      }
      const target = (out + column) << 3
      if (tile == TILE) addWide(codes + first, codeStride, count, tables, target, outStride << 3, draws)
      else addPair(codes + first, codeStride, count, tables, target, outStride << 3, draws)
      column += tile
    }
  }
}

export function reflect(triangle: usize, block: usize, stride: usize, rows: usize, columns: usize): void {
  const bytes = rows << 3
  for (let j: usize = 0; j < columns; j++) {
    const pivot = (block + j * stride) << 3
    const tail = dot(pivot, pivot, bytes)
    if (tail == 0) continue
    const row = (triangle + j * columns) << 3
    const top = load<f64>(row + (j << 3))
    const length = Math.sqrt(top * top + tail)
    const head = top + length
    store<f64>(row + (j << 3), length)
    for (let other = j + 1; other < columns; other++) {
      const target = (block + other * stride) << 3
      const above = load<f64>(row + (other << 3))
      const factor = (head * above + dot(pivot, target, bytes)) / (length * head)
      store<f64>(row + (other << 3), factor * head - above)
      const step = f64x2.splat(factor)
      for (let at: usize = 0; at < bytes; at += 32) {
        v128.store(target + at, f64x2.sub(v128.load(target + at), f64x2.mul(step, v128.load(pivot + at))))
        v128.store(target + at, f64x2.sub(v128.load(target + at, 16), f64x2.mul(step, v128.load(pivot + at, 16))), 16)
      }
    }
  }
}

function dot(a: usize, b: usize, bytes: usize): f64 {
  let low = f64x2.splat(0)
  let high = f64x2.splat(0)
  for (let at: usize = 0; at < bytes; at += 32) {
    low = f64x2.add(low, f64x2.mul(v128.load(a + at), v128.load(b + at)))
    high = f64x2.add(high, f64x2.mul(v128.load(a + at, 16), v128.load(b + at, 16)))
  }
  const both = f64x2.add(low, high)
  return f64x2.extract_lane(both, 0) + f64x2.extract_lane(both, 1)
}

export function addProducts(
  left: usize,
  leftStride: usize,
  right: usize,
  rightStride: usize,
  length: usize,
  multiplier: f64,
  out: usize,
  outStride: usize,
  draws: usize,
): void {
  const paired = (length >> 1) << 4
  for (let draw: usize = 0; draw < draws; draw++) {
    const a = (left + draw * leftStride) << 3
    const b = (right + draw * rightStride) << 3
    let sums = f64x2.splat(0)
    for (let at: usize = 0; at < paired; at += 16)
      sums = f64x2.add(sums, f64x2.mul(v128.load(a + at), v128.load(b + at)))
    let total = f64x2.extract_lane(sums, 0) + f64x2.extract_lane(sums, 1)
    if (length & 1) total += load<f64>(a + paired) * load<f64>(b + paired)
    const target = (out + draw * outStride) << 3
    store<f64>(target, load<f64>(target) + multiplier * total)
  }
}

/** One term of two draws, side by side. */
function pair(first: usize, second: usize, term: usize): v128 {
  return v128.load64_lane(second + (term << 3), v128.load64_zero(first + (term << 3)), 1)
}

function times(a: v128, b: v128, c: v128): v128 {
  return f64x2.mul(f64x2.mul(a, b), c)
}

function less(a: v128, t: v128, q: v128): v128 {
  return f64x2.sub(a, f64x2.mul(t, q))
}

/** Two draws at a time, and with no branch on their values. */
// eslint-disable-next-line max-lines-per-function -- a helper could not hand back several vectors without using memory
export function sortDraws(
  terms: usize,
  order: usize,
  from: usize,
  to: usize,
  low: f64,
  high: f64,
  side: f64,
  tie: f64,
  oneSided: i32,
  indefinite: i32,
  counts: usize,
): void {
  const two = f64x2.splat(2)
  const x0 = f64x2.splat(low)
  const x1 = f64x2.splat(high)
  const w0 = f64x2.splat(1 - low)
  const w1 = f64x2.splat(1 - high)
  const mixed = f64x2.splat((1 - low) * high + (1 - high) * low)
  const t0 = f64x2.splat(tie * low * low)
  const t1 = f64x2.splat(tie * 2 * low * high)
  const t2 = f64x2.splat(tie * high * high)
  let undecided = load<u32>(counts << 2)
  let beyond = load<u32>(counts << 2, 4)
  let within = load<u32>(counts << 2, 8)
  for (let i = from; i < to; i += 2) {
    const present = i + 1 < to ? 3 : 1
    const first = (terms + 5 * load<u32>((order + i) << 2)) << 3
    const second = (terms + 5 * load<u32>((order + i + (present >> 1)) << 2)) << 3
    const n0 = f64x2.mul(f64x2.splat(side), pair(first, second, 0))
    const n1 = pair(first, second, 1)
    const a = pair(first, second, 2)
    const b = f64x2.mul(f64x2.splat(side), pair(first, second, 3))
    const c = pair(first, second, 4)
    const twiceB = f64x2.mul(two, b)
    const left = f64x2.add(f64x2.mul(n0, w0), f64x2.mul(n1, x0))
    const right = f64x2.add(f64x2.mul(n0, w1), f64x2.mul(n1, x1))
    const q0 = f64x2.add(f64x2.add(times(a, w0, w0), times(twiceB, w0, x0)), times(c, x0, x0))
    const q1 = f64x2.mul(two, f64x2.add(f64x2.add(times(a, w0, w1), f64x2.mul(b, mixed)), times(c, x0, x1)))
    const q2 = f64x2.add(f64x2.add(times(a, w1, w1), times(twiceB, w1, x1)), times(c, x1, x1))
    const m0 = f64x2.mul(left, w0)
    const m1 = f64x2.add(f64x2.mul(left, w1), f64x2.mul(right, w0))
    const m2 = f64x2.mul(right, w1)
    const f0 = less(f64x2.mul(m0, m0), t0, q0)
    const f1 = less(less(times(two, m0, m1), t0, q1), t1, q0)
    const f2 = less(less(less(f64x2.add(f64x2.mul(m1, m1), times(two, m0, m2)), t0, q2), t1, q1), t2, q0)
    const f3 = less(less(times(two, m1, m2), t1, q2), t2, q1)
    const f4 = less(f64x2.mul(m2, m2), t2, q2)
    let above = noneBelowZero(f0, f1, f2) & noneBelowZero(f3, f4, f4)
    let below = noneAboveZero(f0, f1, f2) & noneAboveZero(f3, f4, f4)
    if (oneSided) {
      above &= noneBelowZero(left, right, right)
      below |= noneAboveZero(left, right, right)
    }
    const counted = indefinite ? present & ~noneAboveZero(q0, q1, q2) : present
    const valid = indefinite ? counted & noneBelowZero(q0, q1, q2) : counted
    above &= valid
    below &= valid & ~above
    beyond += popcnt(above)
    within += popcnt(below)
    const open = counted & ~(above | below)
    undecided = moveToFront(order, i, undecided, open & 1)
    if (present == 3) undecided = moveToFront(order, i + 1, undecided, open >> 1)
  }
  store<u32>(counts << 2, undecided)
  store<u32>(counts << 2, beyond, 4)
  store<u32>(counts << 2, within, 8)
}

/** A bit for each of the two draws. */
function noneBelowZero(a: v128, b: v128, c: v128): i32 {
  const zero = f64x2.splat(0)
  return i64x2.bitmask(v128.and(v128.and(f64x2.ge(a, zero), f64x2.ge(b, zero)), f64x2.ge(c, zero)))
}

function noneAboveZero(a: v128, b: v128, c: v128): i32 {
  const zero = f64x2.splat(0)
  return i64x2.bitmask(v128.and(v128.and(f64x2.le(a, zero), f64x2.le(b, zero)), f64x2.le(c, zero)))
}

/** If `moves` is 1, swaps the draw at a place with the first one after the front, and gives the longer front. */
function moveToFront(order: usize, place: usize, front: u32, moves: i32): u32 {
  const own = (order + place) << 2
  const other = select<usize>((order + front) << 2, own, moves)
  const draw = load<u32>(own)
  store<u32>(own, load<u32>(other))
  store<u32>(other, draw)
  return front + moves
}

export function recur(
  starts: usize,
  targets: usize,
  sources: usize,
  factors: usize,
  rows: usize,
  slots: usize,
  lanes: usize,
): void {
  const base = slots << 3
  for (let row: usize = 0; row < rows; row++) {
    const first = <usize>load<u32>((starts + row) << 2)
    const end = (sources + <usize>load<u32>((starts + row) << 2, 4)) << 2
    const target = base + ((<usize>load<u32>((targets + row) << 2) * lanes) << 3)
    let factor = (factors + first) << 3
    let a = f64x2.splat(0)
    if (lanes == 2) {
      for (let at = (sources + first) << 2; at < end; at += 4, factor += 8)
        a = f64x2.add(a, f64x2.mul(v128.load64_splat(factor), v128.load(base + ((<usize>load<u32>(at)) << 4))))
      v128.store(target, a)
      continue
    }
    let b = a
    let c = a
    let d = a
    for (let at = (sources + first) << 2; at < end; at += 4, factor += 8) {
      const weight = v128.load64_splat(factor)
      const source = base + ((<usize>load<u32>(at)) << 6)
      a = f64x2.add(a, f64x2.mul(weight, v128.load(source)))
      b = f64x2.add(b, f64x2.mul(weight, v128.load(source, 16)))
      c = f64x2.add(c, f64x2.mul(weight, v128.load(source, 32)))
      d = f64x2.add(d, f64x2.mul(weight, v128.load(source, 48)))
    }
    v128.store(target, a)
    v128.store(target, b, 16)
    v128.store(target, c, 32)
    v128.store(target, d, 48)
  }
}

export function dotLanes(left: usize, right: usize, length: usize, lanes: usize, out: usize): void {
  const width = lanes << 3
  const sums = out << 3
  for (let lane: usize = 0; lane < width; lane += 16) v128.store(sums + lane, f64x2.splat(0))
  for (let slot: usize = 0; slot < length; slot++) {
    const a = (left << 3) + slot * width
    const b = (right << 3) + slot * width
    for (let lane: usize = 0; lane < width; lane += 16)
      v128.store(sums + lane, f64x2.add(v128.load(sums + lane), f64x2.mul(v128.load(a + lane), v128.load(b + lane))))
  }
}

export function addLanes(out: usize, left: usize, factors: usize, right: usize, length: usize, lanes: usize): void {
  const width = lanes << 3
  for (let at: usize = 0; at < length * width; at += width) {
    for (let lane: usize = 0; lane < width; lane += 16) {
      const scaled = f64x2.mul(v128.load((factors << 3) + lane), v128.load((right << 3) + at + lane))
      v128.store((out << 3) + at + lane, f64x2.add(v128.load((left << 3) + at + lane), scaled))
    }
  }
}
