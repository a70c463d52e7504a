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

export function frontFarDraws(terms: usize, order: usize, draws: usize, reach: f64): u32 {
  let front: usize = 0
  let back = draws
  for (let draw: usize = 0; draw < draws; draw++) {
    const at = (terms + 5 * draw) << 3
    const n0 = load<f64>(at)
    const n1 = load<f64>(at, 8)
    const a = load<f64>(at, 16)
    const b = load<f64>(at, 24)
    const c = load<f64>(at, 32)
    const determinant = a * c - b * b
    const isBounded = i32(a > 0) & i32(determinant > 1e-6 * a * c)
    const isFar = 1 - (isBounded & i32(c * n0 * n0 - 2 * b * n0 * n1 + a * n1 * n1 < reach * determinant))
    store<u32>((order + select<usize>(front, back - 1, isFar)) << 2, draw)
    front += isFar
    back -= 1 - isFar
  }
  return front
}
