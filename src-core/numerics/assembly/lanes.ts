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
