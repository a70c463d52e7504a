// AssemblyScript, compiled to WebAssembly SIMD by scripts/build-kernels.ts.
// Each file's twin in ../plain/ documents its functions, and adds in the same order.
export { addProducts, buildTables, sumDonors, sumTables } from './draws'
export { addLanes, dotLanes, recur } from './lanes'
export { deviate, multiply, reflect } from './matrices'
export { addGroupDots, subtractByGroup, sumSquaredScores } from './rows'
export { frontFarDraws, sortDraws } from './sets'
