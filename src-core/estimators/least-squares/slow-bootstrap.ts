import type { SlowBootstrap } from '../../diagnostics/facts.ts'
import { SLOW_SECONDS } from '../../diagnostics/verdict-rules.ts'
import { cheapestStrategy } from '../../inference/wild/run-draws.ts'
import { leaveOutCosts } from '../../linear/cluster-krylov.ts'
import { cv1Parts, type Design } from '../../linear/design.ts'
import { Random } from '../../numerics/random.ts'
import { dot, sum, zeros } from '../../numerics/vectors.ts'

/** A count and a fixed pace stand for the clock, so that the verdict is the same on every machine. */
const MULTIPLICATIONS_A_SECOND = 1.5e9
const USUAL_DRAWS = { total: 9999, digits: 8 }

function bootstrapSeconds(design: Design, jackknifed: boolean): number {
  const { span, frame, directions } = design
  // An interval takes a second series. Only the shapes matter here.
  const vectors = directions.length === 1 ? [...directions, ...directions] : directions
  const series = vectors.map((vector) => ({ direction: vector, score: vector, residuals: vector }))
  const problem = { span, series, groups: frame.cluster, parts: cv1Parts(design) }
  const leavingOut = jackknifed ? (1 + directions.length) * leaveOutCosts(span).whole : 0
  return (cheapestStrategy(problem, USUAL_DRAWS, false).cost + leavingOut) / MULTIPLICATIONS_A_SECOND
}

/**
 * With independent errors of variance one, the mean of (z_g'u_g)^2 is z_g'M z_g. Their sum is the mean of |M (v z)|^2
 * over random signs v (Hutchinson 1989), and with hundreds of effective clusters one draw is close to it.
 */
export function biasOfCv1(design: Design, direction: Float64Array): number {
  const random = new Random('bias of CV1')
  const means = cv1Parts(design).map(({ grouping: { codes, count }, multiplier }) => {
    const signs = zeros(count).map(() => (random.word() < 0 ? -1 : 1))
    const flipped = zeros(codes.length)
    for (let i = 0; i < codes.length; i++) flipped[i] = signs[codes[i]] * direction[i]
    design.span.remove(flipped)
    return multiplier * dot(flipped, flipped)
  })
  return sum(means)
}

/** Undefined unless the bootstrap that the rules would pick is slow. It has `work` times the work of least squares. */
export function slowBootstrapOf(design: Design, jackknifed: boolean, work: number): SlowBootstrap | undefined {
  const seconds = work * bootstrapSeconds(design, jackknifed)
  if (seconds < SLOW_SECONDS) return undefined
  return { seconds, usualBiases: design.directions.map((direction) => biasOfCv1(design, direction)) }
}
