export function subtractByGroup(vector: usize, codes: usize, factors: usize, values: usize, rows: usize): void {
  for (let row: usize = 0; row < rows; row++) {
    const at = (vector + row) << 3
    const value = load<f64>((values + <usize>load<u32>((codes + row) << 2)) << 3)
    store<f64>(at, load<f64>(at) - load<f64>((factors + row) << 3) * value)
  }
}

export function addGroupDots(codes: usize, left: usize, right: usize, sums: usize, rows: usize): void {
  for (let row: usize = 0; row < rows;) {
    const group = load<u32>((codes + row) << 2)
    let total: f64 = 0
    do {
      total += load<f64>((left + row) << 3) * load<f64>((right + row) << 3)
      row++
    } while (row < rows && load<u32>((codes + row) << 2) == group)
    const at = (sums + <usize>group) << 3
    store<f64>(at, load<f64>(at) + total)
  }
}

export function sumSquaredScores(regressor: usize, residuals: usize, estimate: f64, rows: usize): f64 {
  const slope = f64x2.splat(estimate)
  let sums = f64x2.splat(0)
  for (let row: usize = 0; row < rows; row += 2) {
    const x = v128.load((regressor + row) << 3)
    const score = f64x2.mul(x, f64x2.sub(v128.load((residuals + row) << 3), f64x2.mul(slope, x)))
    sums = f64x2.add(sums, f64x2.mul(score, score))
  }
  return f64x2.extract_lane(sums, 0) + f64x2.extract_lane(sums, 1)
}
