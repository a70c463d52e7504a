import type { WildWeights } from '../../contract/spec.ts'
import type { Workspace } from '../../numerics/kernels.ts'
import type { Random } from '../../numerics/random.ts'

export type Distribution = Exclude<WildWeights, 'auto'>

const MOST_CLUSTERS_FOR_WEBB = 12
/** The inner and outer points of the four- and six-point distributions (Webb 2013, section 3.1). */
const LOW = Math.sqrt(0.5)
const HIGH = Math.sqrt(1.5)
const ROOT_FIVE = Math.sqrt(5)
const MAMMEN_HIGH_CHANCE = (ROOT_FIVE - 1) / (2 * ROOT_FIVE)

/** The points of each discrete distribution, and how many weights fit in a one-byte code. */
const ALPHABETS = {
  rademacher: { support: [1, -1], digits: 8 },
  mammen: { support: [(1 - ROOT_FIVE) / 2, (1 + ROOT_FIVE) / 2], digits: 8 },
  'four-point': { support: [-HIGH, -LOW, LOW, HIGH], digits: 4 },
  webb: { support: [-HIGH, -1, -LOW, LOW, 1, HIGH], digits: 3 },
  normal: { support: undefined, digits: 1 },
}

/** The weight vectors of one bootstrap, handed out in order. */
export interface WeightPlan {
  readonly distribution: Distribution
  readonly groups: number
  readonly total: number
  readonly enumerated: boolean
  /** Absent for normal weights, which are written as doubles instead of codes. */
  readonly support?: readonly number[]
  readonly digits: number
  /** Codes (or doubles) from one draw to the next. */
  readonly stride: number
  /** Present where the draws come straight from it, so that its state says what the next ones are. */
  readonly stream?: Random
  /** Writes the next `count` draws at the start of the workspace. */
  fill(space: Workspace, count: number): void
}

export function chooseDistribution(choice: WildWeights, groups: number): Distribution {
  if (choice !== 'auto') return choice
  return groups <= MOST_CLUSTERS_FOR_WEBB ? 'webb' : 'rademacher'
}

function fillAtRandom(distribution: Distribution, stride: number, random: Random): WeightPlan['fill'] {
  return ({ heap, words, bytes }, count) => {
    const length = count * stride
    if (distribution === 'normal') for (let i = 0; i < length; i++) heap[i] = random.normal()
    else if (distribution === 'webb') for (let i = 0; i < length; i++) bytes[i] = random.below(216)
    else if (distribution !== 'mammen') random.fillWords(words, length >> 2)
    else {
      for (let i = 0; i < length; i++) {
        let code = 0
        for (let bit = 0; bit < 8; bit++) code |= +(random.uniform() < MAMMEN_HIGH_CHANCE) << bit
        bytes[i] = code
      }
    }
  }
}

/** Writes the numbers that `next` yields as codes in the given radix. */
function fillByNumber(next: () => number, radix: number, stride: number): WeightPlan['fill'] {
  return ({ bytes }, count) => {
    for (let draw = 0; draw < count; draw++) {
      for (let chunk = 0, rest = next(); chunk < stride; chunk++, rest = Math.floor(rest / radix)) {
        bytes[draw * stride + chunk] = rest % radix
      }
    }
  }
}

function countFromZero(): () => number {
  let last = -1
  return () => {
    last++
    return last
  }
}

/** Enumerates whenever all equally likely weight vectors fit in the draws. */
export function planWeights(
  distribution: Distribution,
  groups: number,
  draws: number,
  random: () => Random,
): WeightPlan {
  const { support, digits } = ALPHABETS[distribution]
  const stride = support ? 4 * Math.ceil(groups / digits / 4) : groups
  const vectors = support && distribution !== 'mammen' && groups < 32 ? support.length ** groups : Infinity
  const enumerated = vectors <= draws
  const stream = enumerated ? undefined : random()
  const fill = stream
    ? fillAtRandom(distribution, stride, stream)
    : fillByNumber(countFromZero(), (support?.length ?? 0) ** digits, stride)
  return {
    distribution,
    groups,
    support,
    digits,
    stride,
    total: enumerated ? vectors : draws,
    enumerated,
    stream,
    fill,
  }
}

/**
 * Webb's enumeration (section 3): Rademacher patterns with no repeat. A pattern and its mirror image give the same
 * |t|, so a symmetric test fixes the last sign.
 */
export function planDistinctSigns(groups: number, draws: number, symmetric: boolean, random: () => Random): WeightPlan {
  const plan = planWeights('rademacher', groups, draws, random)
  // Past 53 signs a repeat is less likely than one in a hundred even in ten million draws.
  if (plan.enumerated || groups > 53) return plan
  const patterns = 2 ** (symmetric ? groups - 1 : groups)
  if (patterns <= draws)
    return {
      ...plan,
      stream: undefined,
      total: patterns,
      enumerated: true,
      fill: fillByNumber(countFromZero(), 256, plan.stride),
    }
  const stream = random()
  const seen = new Set<number>()
  const unseen = (): number => {
    for (;;) {
      const pattern = ((stream.word() >>> 11) * 2 ** 32 + (stream.word() >>> 0)) % patterns
      if (seen.has(pattern)) continue
      seen.add(pattern)
      return pattern
    }
  }
  return { ...plan, stream: undefined, fill: fillByNumber(unseen, 256, plan.stride) }
}

/** Spells out the weights of one draw that `fill` wrote. */
export function readWeights(
  { support, digits, stride }: WeightPlan,
  space: Workspace,
  draw: number,
  out: Float64Array,
): void {
  for (let group = 0, code = 0; group < out.length; group++) {
    if (!support) out[group] = space.heap[draw * stride + group]
    else {
      if (group % digits === 0) code = space.bytes[draw * stride + group / digits]
      out[group] = support[code % support.length]
      code = Math.floor(code / support.length)
    }
  }
}
