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
