import { KERNEL_BYTES } from './kernels.generated.ts'
import { lazy } from './memo.ts'
import { type Kernels, plainKernels } from './plain/kernels.ts'

/** The kernels with three views of their memory. */
export interface Workspace {
  readonly kernels: Kernels
  readonly heap: Float64Array
  readonly words: Int32Array
  readonly bytes: Uint8Array
}

/** The part of the WebAssembly API in use; its typings live in the DOM library, which the core does without. */
interface WebAssemblyApi {
  Module: new (bytes: Uint8Array) => object
  Memory: new (size: { initial: number }) => { buffer: ArrayBuffer }
  Instance: new (module: object, imports: object) => { exports: Kernels }
}

const DOUBLES_PER_PAGE = 8192
const SHARED_DOUBLES = 2 ** 20

const compiled = lazy(() => {
  const api = (globalThis as unknown as { WebAssembly?: WebAssemblyApi }).WebAssembly
  try {
    return api && { api, module: new api.Module(Uint8Array.from(KERNEL_BYTES)) }
  } catch {
    // No SIMD on this processor: the plain twin gives the same numbers.
    return undefined
  }
})

function view(kernels: Kernels, buffer: ArrayBuffer): Workspace {
  return { kernels, heap: new Float64Array(buffer), words: new Int32Array(buffer), bytes: new Uint8Array(buffer) }
}

export function plainWorkspace(doubles: number): Workspace {
  const buffer = new ArrayBuffer(8 * doubles)
  return view(plainKernels(buffer), buffer)
}

export function simdWorkspace(doubles: number): Workspace | undefined {
  const wasm = compiled()
  if (!wasm) return undefined
  const memory = new wasm.api.Memory({ initial: Math.ceil(doubles / DOUBLES_PER_PAGE) })
  return view(new wasm.api.Instance(wasm.module, { env: { memory } }).exports, memory.buffer)
}

/** Zeroed memory that is the caller's to keep. */
export function ownWorkspace(doubles: number): Workspace {
  return simdWorkspace(doubles) ?? plainWorkspace(doubles)
}

const shared = lazy(() => ownWorkspace(SHARED_DOUBLES))

/** At least `doubles` of memory with arbitrary contents, the caller's until the next call. */
export function workspace(doubles: number): Workspace {
  return doubles <= SHARED_DOUBLES ? shared() : ownWorkspace(doubles)
}
