/** n choose k: exact while it is small, and possibly Infinity. */
export function binomial(n: number, k: number): number {
  let count = 1
  for (let i = 1; i <= Math.min(k, n - k); i++) count = Math.round((count * (n - i + 1)) / i)
  return k > n ? 0 : count
}

/** The number of distinct orders of the items. */
export function countArrangements(items: Int32Array): number {
  const seen = new Map<number, number>()
  let count = 1
  items.forEach((item, i) => {
    const copies = (seen.get(item) ?? 0) + 1
    seen.set(item, copies)
    count = Math.round((count * (i + 1)) / copies)
  })
  return count
}

/** Each distinct order once, in dictionary order, in one array that is reused. */
export function* eachArrangement(items: Int32Array): Generator<Int32Array> {
  const order = items.toSorted()
  for (;;) {
    yield order
    let pivot = order.length - 2
    while (pivot >= 0 && order[pivot] >= order[pivot + 1]) pivot--
    if (pivot < 0) return
    const successor = order.findLastIndex((item) => item > order[pivot])
    ;[order[pivot], order[successor]] = [order[successor], order[pivot]]
    order.subarray(pivot + 1).reverse()
  }
}

/** The subset of k out of n that has the given place in dictionary order. */
export function subsetAt(place: number, n: number, k: number): Int32Array {
  const subset = new Int32Array(k)
  for (let item = 0, filled = 0, rest = place; filled < k; item++) {
    const withItem = binomial(n - item - 1, k - filled - 1)
    if (rest < withItem) {
      subset[filled] = item
      filled++
    } else rest -= withItem
  }
  return subset
}
