/** Rows that a loop takes at a time. Their vectors fit in the fastest cache. */
export const BLOCK = 1024

/**
 * Runs a long loop a block at a time. A function is compiled for good once it has been called often, whereas one call
 * that loops for long starts slowly every time, and takes up to three times as long.
 */
export function inBlocks(from: number, to: number, step: (from: number, to: number) => void): void {
  for (let start = from; start < to; start += BLOCK) step(start, Math.min(to, start + BLOCK))
}

/** The same until a step fails. */
export function everyBlock(length: number, holds: (from: number, to: number) => boolean): boolean {
  for (let start = 0; start < length; start += BLOCK) if (!holds(start, Math.min(length, start + BLOCK))) return false
  return true
}
