// A law's regressor net of the controls, row by row, which only HC1 and Ferman-Pinto read.
import { ownWorkspace, type Workspace } from '../../numerics/kernels.ts'
import { perObject } from '../../numerics/memo.ts'
import { copyOf, zeros } from '../../numerics/vectors.ts'
import type { Law } from './law.ts'
import type { LawPanel } from './panel.ts'

/** The heap's vectors, each with an entry for every row. The basis, the effects and the codes follow them. */
const VECTORS = { net: 0, roots: 1, residuals: 2, count: 3 }

/** Holds one law of a panel at a time, where the kernels can read it. */
class NetRegressor {
  readonly values: Float64Array
  readonly #space: Workspace
  readonly #stride: number
  readonly #effectsAt: number
  readonly #codesAt: number
  #law?: Law

  constructor({ span: { absorber, basis, frame }, regression }: LawPanel) {
    const sets = [absorber.sets[0].codes, ...absorber.others]
    const stride = frame.length + (frame.length & 1)
    this.#stride = stride
    this.#effectsAt = (VECTORS.count + basis.length) * stride
    const codesAt = this.#effectsAt + Math.max(basis.length, absorber.otherLevels, absorber.mainWeights.length)
    this.#codesAt = 2 * codesAt
    this.#space = ownWorkspace(codesAt + (sets.length * stride) / 2)
    const { heap, words } = this.#space
    heap.set(frame.rootWeights, VECTORS.roots * stride)
    heap.set(regression.residuals, VECTORS.residuals * stride)
    basis.forEach((column, j) => heap.set(column, (VECTORS.count + j) * stride))
    sets.forEach((codes, set) => words.set(codes, this.#codesAt + set * stride))
    this.values = heap.subarray(0, frame.length)
  }

  take(law: Law): this {
    if (this.#law === law) return this
    const { panel, starts } = law
    const rowStarts = panel.span.frame.starts
    const values = this.values.fill(0)
    for (const g of law.treated) {
      const { column } = panel.starts[starts[g]]()
      for (let i = rowStarts[g]; i < rowStarts[g + 1]; i++) values[i] = column[i]
    }
    this.#removeControls(law)
    this.#law = law
    return this
  }

  #removeControls({ panel, coordinates }: Law): void {
    const { heap, kernels } = this.#space
    const { absorber, basis } = panel.span
    const { mainWeights } = absorber
    const rows = this.values.length
    const rootsAt = VECTORS.roots * this.#stride
    const effectsAt = this.#effectsAt
    const effects = zeros(absorber.otherLevels)
    absorber.factor?.unwhiten(copyOf(coordinates.subarray(basis.length)), effects)
    heap.set(effects, effectsAt)
    for (let set = 1; set <= absorber.others.length; set++)
      kernels.subtractByGroup(VECTORS.net, this.#codesAt + set * this.#stride, rootsAt, effectsAt, rows)
    heap.fill(0, effectsAt, effectsAt + mainWeights.length)
    kernels.addGroupDots(this.#codesAt, rootsAt, VECTORS.net, effectsAt, rows)
    for (let level = 0; level < mainWeights.length; level++) heap[effectsAt + level] /= mainWeights[level]
    kernels.subtractByGroup(VECTORS.net, this.#codesAt, rootsAt, effectsAt, rows)
    if (basis.length === 0) return
    for (let j = 0; j < basis.length; j++) heap[effectsAt + j] = -coordinates[j]
    kernels.multiply(effectsAt, 0, basis.length, VECTORS.count * this.#stride, this.#stride, VECTORS.net, 0, 1)
  }

  /** The sum over rows of (x u)^2, where u is the residual less `estimate` times this regressor x. */
  squaredScores(estimate: number): number {
    return this.#space.kernels.sumSquaredScores(VECTORS.net, VECTORS.residuals * this.#stride, estimate, this.#stride)
  }
}

const roomOn = perObject((panel: LawPanel) => new NetRegressor(panel))

/** x - Qc on the frame. It holds until this is called for another law of the panel. */
export function netRegressor(law: Law): Pick<NetRegressor, 'values' | 'squaredScores'> {
  return roomOn(law.panel).take(law)
}
