import { Random } from '../../../src-core/numerics/random.ts'
import { upTo } from './samples.ts'

/** Cell means with group and period effects, an AR(1) or MA(1) shock, and noise that falls with cell size m. */
export function panelRows(
  seed,
  {
    groups = 30,
    periods = 6,
    startOf = (g) => (g === 0 ? 3 : Infinity),
    sizeOf = () => 50,
    shock = 1,
    serial = 0,
    moving = 0,
    noise = 0,
    effect = 0,
  } = {},
) {
  const random = new Random('panel', seed)
  return upTo(groups).flatMap((g) => {
    let [level, previous] = [random.normal(), random.normal()]
    return upTo(periods).map((t) => {
      const [m, d, fresh] = [sizeOf(g, t), +(t >= startOf(g)), random.normal()]
      level = serial * level + Math.sqrt(1 - serial ** 2) * fresh
      const y =
        g + Math.sin(t) + effect * d + shock * (level + moving * previous) + (noise * random.normal()) / Math.sqrt(m)
      previous = fresh
      return { y, d, g, t, m }
    })
  })
}
