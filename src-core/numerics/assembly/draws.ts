function addMultiple(out: usize, from: usize, weight: v128, source: usize, bytes: usize): void {
  let at: usize = 0
  for (; at + 64 <= bytes; at += 64) {
    v128.store(out + at, f64x2.add(v128.load(from + at), f64x2.mul(weight, v128.load(source + at))))
    v128.store(out + at, f64x2.add(v128.load(from + at, 16), f64x2.mul(weight, v128.load(source + at, 16))), 16)
    v128.store(out + at, f64x2.add(v128.load(from + at, 32), f64x2.mul(weight, v128.load(source + at, 32))), 32)
    v128.store(out + at, f64x2.add(v128.load(from + at, 48), f64x2.mul(weight, v128.load(source + at, 48))), 48)
  }
  for (; at < bytes; at += 16)
    v128.store(out + at, f64x2.add(v128.load(from + at), f64x2.mul(weight, v128.load(source + at))))
}

export function buildTables(
  support: usize,
  base: usize,
  digits: usize,
  groups: usize,
  factors: usize,
  factorStride: usize,
  width: usize,
  tables: usize,
): void {
  const rowBytes = width << 3
  let table = tables << 3
  for (let group: usize = 0; group < groups;) {
    for (let at: usize = 0; at < rowBytes; at += 16) v128.store(table + at, f64x2.splat(0))
    let filled = rowBytes
    for (let digit: usize = 0; digit < digits; digit++, group++, filled *= base) {
      for (let left = base; left > 0; left--) {
        const weight = group < groups ? v128.load64_splat((support + left - 1) << 3) : f64x2.splat(0)
        const shift = (left - 1) * filled
        // Past the last group, any row will do for a weight of zero.
        const source = (factors + min(group, groups - 1) * factorStride) << 3
        for (let entry = table; entry < table + filled; entry += rowBytes)
          inline.always(addMultiple(entry + shift, entry, weight, source, rowBytes))
      }
    }
    table += filled
  }
}

function sumSixteen(entries: usize, end: usize, column: usize, out: usize): void {
  let a = v128.load(out)
  let b = v128.load(out, 16)
  let c = v128.load(out, 32)
  let d = v128.load(out, 48)
  let e = v128.load(out, 64)
  let f = v128.load(out, 80)
  let g = v128.load(out, 96)
  let h = v128.load(out, 112)
  for (let at = entries; at < end; at += 4) {
    const entry = <usize>load<u32>(at) + column
    a = f64x2.add(a, v128.load(entry))
    b = f64x2.add(b, v128.load(entry, 16))
    c = f64x2.add(c, v128.load(entry, 32))
    d = f64x2.add(d, v128.load(entry, 48))
    e = f64x2.add(e, v128.load(entry, 64))
    f = f64x2.add(f, v128.load(entry, 80))
    g = f64x2.add(g, v128.load(entry, 96))
    h = f64x2.add(h, v128.load(entry, 112))
  }
  v128.store(out, a)
  v128.store(out, b, 16)
  v128.store(out, c, 32)
  v128.store(out, d, 48)
  v128.store(out, e, 64)
  v128.store(out, f, 80)
  v128.store(out, g, 96)
  v128.store(out, h, 112)
}

function sumEight(entries: usize, end: usize, column: usize, out: usize): void {
  let a = v128.load(out)
  let b = v128.load(out, 16)
  let c = v128.load(out, 32)
  let d = v128.load(out, 48)
  for (let at = entries; at < end; at += 4) {
    const entry = <usize>load<u32>(at) + column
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

function sumTwo(entries: usize, end: usize, column: usize, out: usize): void {
  let a = v128.load(out)
  for (let at = entries; at < end; at += 4) a = f64x2.add(a, v128.load(<usize>load<u32>(at) + column))
  v128.store(out, a)
}

export function sumTables(
  codes: usize,
  codeStride: usize,
  firstBit: usize,
  bits: usize,
  chunks: usize,
  tables: usize,
  entries: usize,
  width: usize,
  out: usize,
  outStride: usize,
  draws: usize,
): void {
  const rowBytes = width << 3
  const tableBytes = entries * rowBytes
  const mask = (1 << bits) - 1
  // The addresses of a draw's entries follow the tables.
  const chosen = (tables << 3) + chunks * tableBytes
  const end = chosen + (chunks << 2)
  for (let draw: usize = 0; draw < draws; draw++, codes += codeStride) {
    for (let at = chosen, bit = firstBit, table = tables << 3; at < end; at += 4, bit += bits, table += tableBytes)
      store<u32>(at, table + (((<usize>load<u16>(codes + (bit >> 3))) >> (bit & 7)) & mask) * rowBytes)
    const target = (out + draw * outStride) << 3
    let column: usize = 0
    for (; column + 128 <= rowBytes; column += 128) inline.always(sumSixteen(chosen, end, column, target + column))
    for (; column + 64 <= rowBytes; column += 64) inline.always(sumEight(chosen, end, column, target + column))
    for (; column < rowBytes; column += 16) inline.always(sumTwo(chosen, end, column, target + column))
  }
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
  const step = outStride << 3
  // Two draws at a time; an odd last one stands in for both.
  for (let draw: usize = 0; draw < draws; draw += 2) {
    const isPair = draw + 1 < draws
    const a = (left + draw * leftStride) << 3
    const b = (right + draw * rightStride) << 3
    const c = isPair ? a + (leftStride << 3) : a
    const d = isPair ? b + (rightStride << 3) : b
    let first = f64x2.splat(0)
    let second = first
    for (let at: usize = 0; at < paired; at += 16) {
      first = f64x2.add(first, f64x2.mul(v128.load(a + at), v128.load(b + at)))
      second = f64x2.add(second, f64x2.mul(v128.load(c + at), v128.load(d + at)))
    }
    let totals = f64x2.add(v128.shuffle<f64>(first, second, 0, 2), v128.shuffle<f64>(first, second, 1, 3))
    if (length & 1)
      totals = f64x2.add(totals, f64x2.mul(gather(a + paired, c + paired), gather(b + paired, d + paired)))
    const target = (out << 3) + draw * step
    const next = isPair ? target + step : target
    totals = f64x2.add(gather(target, next), f64x2.mul(f64x2.splat(multiplier), totals))
    v128.store64_lane(target, totals, 0)
    v128.store64_lane(next, totals, 1)
  }
}

function gather(first: usize, second: usize): v128 {
  return v128.load64_lane(second, v128.load64_zero(first), 1)
}

export function sumDonors(state: usize, plans: usize, groups: usize, out: usize, draws: usize): void {
  let a = load<u32>(state << 2)
  let b = load<u32>(state << 2, 4)
  let c = load<u32>(state << 2, 8)
  let counter = load<u32>(state << 2, 12)
  const end = (plans + 2 * groups) << 3
  for (let draw: usize = 0; draw < draws; draw++) {
    let total: f64 = 0
    for (let plan = plans << 3; plan < end; plan += 16) {
      const word = a + b + counter
      a = b ^ (b >> 9)
      b = c + (c << 3)
      c = rotl(c, 21) + word
      counter++
      const place = <u32>(((((<u64>(word ^ 0x80000000)) << 1) + 1) * <u64>load<u32>(plan, 12)) >> 33)
      total += load<f64>(plan) * load<f64>((load<u32>(plan, 8) + place) << 3)
    }
    store<f64>((out + draw) << 3, total)
  }
  store<u32>(state << 2, a)
  store<u32>(state << 2, b, 4)
  store<u32>(state << 2, c, 8)
  store<u32>(state << 2, counter, 12)
}
