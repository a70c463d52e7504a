import { inverseMills, logNormalBelow, normalBelow, normalDensity } from '../../numerics/normal.ts'

/** How an outcome's mean μ follows from the linear predictor η. */
export interface Family {
  readonly binary: boolean
  /** Whether the observed and the expected information are the same. */
  readonly canonical: boolean
  /** The variance of the error behind a 0/1 outcome, were it normal, in the units of η. */
  readonly latentVariance?: number
  /** Roughly the η of a mean, to start from. */
  start(mean: number): number
  mean(eta: number): number
  /** μ' and μ''. */
  slope(eta: number): number
  curvature(eta: number): number
  /** Minus a row's log-likelihood. */
  loss(outcome: number, eta: number): number
  /** Writes each row's score (y - μ)μ'/σ², and its information: the expected μ'²/σ², or else the observed. */
  derive(
    outcome: Float64Array,
    eta: Float64Array,
    score: Float64Array,
    information: Float64Array,
    expected: boolean,
  ): void
}

const logOdds = (mean: number): number => Math.log(mean / (1 - mean))
const logistic = (eta: number): number => 1 / (1 + Math.exp(-eta))
/** The logistic curve is closest to a normal one with this standard deviation. */
const LOGISTIC_SCALE = 1.7

const logit: Family = {
  binary: true,
  canonical: true,
  latentVariance: LOGISTIC_SCALE ** 2,
  start: logOdds,
  mean: logistic,
  slope: (eta) => logistic(eta) * logistic(-eta),
  curvature: (eta) => -logistic(eta) * logistic(-eta) * Math.tanh(eta / 2),
  loss(outcome, eta) {
    const against = outcome === 1 ? -eta : eta
    return Math.max(against, 0) + Math.log1p(Math.exp(-Math.abs(against)))
  },
  derive(outcome, eta, score, information) {
    for (let i = 0; i < eta.length; i++) {
      // Both probabilities from the smaller odds, so that neither is a difference from one.
      const odds = Math.exp(-Math.abs(eta[i]))
      const likelier = 1 / (1 + odds)
      const sign = 2 * outcome[i] - 1
      score[i] = sign * (sign * eta[i] >= 0 ? odds * likelier : likelier)
      information[i] = odds * likelier * likelier
    }
  },
}

const probit: Family = {
  binary: true,
  canonical: false,
  latentVariance: 1,
  start: (mean) => logOdds(mean) / LOGISTIC_SCALE,
  mean: normalBelow,
  slope: normalDensity,
  curvature: (eta) => -eta * normalDensity(eta),
  loss: (outcome, eta) => -logNormalBelow(outcome === 1 ? eta : -eta),
  derive(outcome, eta, score, information, expected) {
    for (let i = 0; i < eta.length; i++) {
      const sign = 2 * outcome[i] - 1
      const ratio = inverseMills(sign * eta[i])
      score[i] = sign * ratio
      information[i] = ratio * (expected ? inverseMills(-sign * eta[i]) : ratio + sign * eta[i])
    }
  },
}

const poisson: Family = {
  binary: false,
  canonical: true,
  start: Math.log,
  mean: Math.exp,
  slope: Math.exp,
  curvature: Math.exp,
  loss: (outcome, eta) => Math.exp(eta) - outcome * eta,
  derive(outcome, eta, score, information) {
    for (let i = 0; i < eta.length; i++) {
      information[i] = Math.exp(eta[i])
      score[i] = outcome[i] - information[i]
    }
  },
}

export const FAMILIES = { logit, probit, poisson }
export type FamilyId = keyof typeof FAMILIES
