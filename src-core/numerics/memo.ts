/** Computes on first use and remembers. */
export function lazy<T>(compute: () => T): () => T {
  let held: { value: T } | undefined
  return () => {
    held ??= { value: compute() }
    return held.value
  }
}

/** Remembers one result for each object that is still in use. */
export function perObject<Key extends object, T>(compute: (key: Key) => T): (key: Key) => T {
  const held = new WeakMap<Key, T>()
  return (key) => {
    const known = held.get(key)
    if (known !== undefined || held.has(key)) return known as T
    const value = compute(key)
    held.set(key, value)
    return value
  }
}
