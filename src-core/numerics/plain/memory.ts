/** Three views of one block of memory. */
export interface Memory {
  readonly heap: Float64Array
  readonly words: Int32Array
  readonly bytes: Uint8Array
}
