import { addProducts, buildTables, sumDonors, sumTables } from './draws.ts'
import { addLanes, dotLanes, recur } from './lanes.ts'
import { deviate, multiply, reflect } from './matrices.ts'
import { addGroupDots, subtractByGroup, sumSquaredScores } from './rows.ts'
import { frontFarDraws, sortDraws } from './sets.ts'

/**
 * The inner loops, on one block of memory. Positions count doubles, except `codes` (bytes) and whole
 * numbers (words). Widths are even. The WebAssembly versions in ../assembly/ give the same bits.
 */
export function plainKernels(buffer: ArrayBuffer) {
  const memory = { heap: new Float64Array(buffer), words: new Int32Array(buffer), bytes: new Uint8Array(buffer) }
  return {
    multiply: multiply.bind(undefined, memory),
    reflect: reflect.bind(undefined, memory),
    deviate: deviate.bind(undefined, memory),
    buildTables: buildTables.bind(undefined, memory),
    sumTables: sumTables.bind(undefined, memory),
    addProducts: addProducts.bind(undefined, memory),
    sumDonors: sumDonors.bind(undefined, memory),
    frontFarDraws: frontFarDraws.bind(undefined, memory),
    sortDraws: sortDraws.bind(undefined, memory),
    subtractByGroup: subtractByGroup.bind(undefined, memory),
    addGroupDots: addGroupDots.bind(undefined, memory),
    sumSquaredScores: sumSquaredScores.bind(undefined, memory),
    recur: recur.bind(undefined, memory),
    dotLanes: dotLanes.bind(undefined, memory),
    addLanes: addLanes.bind(undefined, memory),
  }
}

export type Kernels = ReturnType<typeof plainKernels>
