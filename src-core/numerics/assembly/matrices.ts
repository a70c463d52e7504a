/** Eight columns of two rows of the product, so that eight sums are under way at once. */
function addTwoByEight(
  first: usize,
  second: usize,
  end: usize,
  source: usize,
  step: usize,
  out: usize,
  next: usize,
): void {
  let a = v128.load(out)
  let b = v128.load(out, 16)
  let c = v128.load(out, 32)
  let d = v128.load(out, 48)
  let e = v128.load(next)
  let f = v128.load(next, 16)
  let g = v128.load(next, 32)
  let h = v128.load(next, 48)
  for (; first < end; first += 8, second += 8, source += step) {
    const upper = v128.load64_splat(first)
    const lower = v128.load64_splat(second)
    let factor = v128.load(source)
    a = f64x2.add(a, f64x2.mul(upper, factor))
    e = f64x2.add(e, f64x2.mul(lower, factor))
    factor = v128.load(source, 16)
    b = f64x2.add(b, f64x2.mul(upper, factor))
    f = f64x2.add(f, f64x2.mul(lower, factor))
    factor = v128.load(source, 32)
    c = f64x2.add(c, f64x2.mul(upper, factor))
    g = f64x2.add(g, f64x2.mul(lower, factor))
    factor = v128.load(source, 48)
    d = f64x2.add(d, f64x2.mul(upper, factor))
    h = f64x2.add(h, f64x2.mul(lower, factor))
  }
  v128.store(out, a)
  v128.store(out, b, 16)
  v128.store(out, c, 32)
  v128.store(out, d, 48)
  v128.store(next, e)
  v128.store(next, f, 16)
  v128.store(next, g, 32)
  v128.store(next, h, 48)
}

function addOneByEight(at: usize, end: usize, source: usize, step: usize, out: usize): void {
  let a = v128.load(out)
  let b = v128.load(out, 16)
  let c = v128.load(out, 32)
  let d = v128.load(out, 48)
  for (; at < end; at += 8, source += step) {
    const weight = v128.load64_splat(at)
    a = f64x2.add(a, f64x2.mul(weight, v128.load(source)))
    b = f64x2.add(b, f64x2.mul(weight, v128.load(source, 16)))
    c = f64x2.add(c, f64x2.mul(weight, v128.load(source, 32)))
    d = f64x2.add(d, f64x2.mul(weight, v128.load(source, 48)))
  }
  v128.store(out, a)
  v128.store(out, b, 16)
  v128.store(out, c, 32)
  v128.store(out, d, 48)
}

/** A last odd row stands in for both. */
function addTwoByTwo(
  first: usize,
  second: usize,
  end: usize,
  source: usize,
  step: usize,
  out: usize,
  next: usize,
): void {
  let a = v128.load(out)
  let b = v128.load(next)
  for (; first < end; first += 8, second += 8, source += step) {
    a = f64x2.add(a, f64x2.mul(v128.load64_splat(first), v128.load(source)))
    b = f64x2.add(b, f64x2.mul(v128.load64_splat(second), v128.load(source)))
  }
  v128.store(out, a)
  v128.store(next, b)
}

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
  const step = width << 3
  for (let draw: usize = 0; draw < draws; draw += 2) {
    const isPair = draw + 1 < draws
    const first = (weights + draw * weightStride) << 3
    const second = isPair ? first + (weightStride << 3) : first
    const end = first + (groups << 3)
    const target = (out + draw * outStride) << 3
    const next = isPair ? target + (outStride << 3) : target
    let at: usize = 0
    for (; at + 64 <= step; at += 64) {
      const source = (factors << 3) + at
      if (isPair) inline.always(addTwoByEight(first, second, end, source, step, target + at, next + at))
      else inline.always(addOneByEight(first, end, source, step, target + at))
    }
    for (; at < step; at += 16)
      inline.always(addTwoByTwo(first, second, end, (factors << 3) + at, step, target + at, next + at))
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

export function deviate(
  block: usize,
  stride: usize,
  rows: usize,
  columns: usize,
  cells: usize,
  weights: usize,
  means: usize,
): void {
  for (let row: usize = 0; row < rows; row++) {
    const cell = (means + <usize>load<u32>((cells + row) << 2) * (columns + 1)) << 3
    const weight = load<f64>((weights + row) << 3)
    const before = load<f64>(cell)
    const share = weight / (before + weight)
    const factor = Math.sqrt(before * share)
    store<f64>(cell, before + weight)
    const end = cell + (columns << 3)
    for (let mean = cell + 8, at = (block + row) << 3; mean <= end; mean += 8, at += stride << 3) {
      const deviation = load<f64>(at) - load<f64>(mean)
      store<f64>(at, factor * deviation)
      store<f64>(mean, load<f64>(mean) + share * deviation)
    }
  }
}
