import erfc from '@stdlib/math-base-special-erfc'

const ROOT_TWO_PI = Math.sqrt(2 * Math.PI)
/** From here on the tail comes from its asymptotic series, as it would soon underflow. */
const FAR = 30

export function normalDensity(z: number): number {
  return Math.exp(-0.5 * z * z) / ROOT_TWO_PI
}

/** P(Z <= z), accurate in the lower tail. */
export function normalBelow(z: number): number {
  return erfc(-z * Math.SQRT1_2) / 2
}

/** The density over the probability below: the slope of that probability's log. */
export function inverseMills(z: number): number {
  if (z > -FAR) return normalDensity(z) / normalBelow(z)
  const inverseSquare = 1 / (z * z)
  return -z * (1 + inverseSquare * (1 - inverseSquare * (2 - 10 * inverseSquare)))
}

export function logNormalBelow(z: number): number {
  return z > -FAR ? Math.log(normalBelow(z)) : -0.5 * z * z - Math.log(ROOT_TWO_PI * inverseMills(z))
}
