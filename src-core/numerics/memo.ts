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
    if (held.has(key)) return held.get(key) as T
    const value = compute(key)
    held.set(key, value)
    return value
  }
}
